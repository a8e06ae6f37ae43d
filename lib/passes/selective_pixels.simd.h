#pragma once

#include "passes/surface_shader.simd.h"
#include "post/frame_output.h"
#include "selective/sampling_plan.h"

TESSERA_SIMD_BEGIN

// Selective sampling of whole pixels, in `Mode::ray`. It traces and shades only the pixels of a tile that the plan
// chooses, and interpolates the rest, so it takes the place of both the visibility pass and deferred shading.
struct SelectivePixelPass {
  // Writes the colours of the tile at `corner`, and adds the pixels that were interpolated to `interpolated`.
  void run(Point corner, TileSet& interpolated) const;

  const RenderContext& context;
  const SamplingPlan& plan;
  SurfaceShader& shader;
  const FrameOutput& output;

  // Scratch memory. `hits` holds the hits of the chosen pixels in the order of their list, not of the tile.
  VisibilityBuffer& hits;
  Wavefront& wavefront;
  SelectiveScratch& scratch;
};

TESSERA_SIMD_END
