// Order-independent transparency by depth peeling. Blended surfaces are peeled off a tile one layer at a time, from the
// front. Each sample gets them in its own order, however they cross, and memory does not grow with their number.
#pragma once

#include <span>

#include "passes/compositor.simd.h"
#include "passes/surface_shader.simd.h"
#include "passes/visibility.simd.h"

TESSERA_SIMD_BEGIN

struct TransparencyPass {
  // Shades and composites the blended surfaces in front of the `opaque` ones, except those with a `skipped` trait.
  void run(const VisibilityBuffer& opaque, unsigned skipped) const;

  const RenderContext& context;
  VisibilityPass& visibility;
  SurfaceShader& shader;
  Compositor& compositor;

  // Scratch memory. The two `layers` take turns as the current layer and the previous one.
  Wavefront& wavefront;
  std::span<VisibilityBuffer> layers;
};

TESSERA_SIMD_END
