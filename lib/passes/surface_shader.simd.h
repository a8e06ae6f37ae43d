#pragma once

#include <tessera/gbuffer.h>

#include "core/pyramid.h"
#include "integrators/whitted.simd.h"
#include "passes/pass_scratch.h"

TESSERA_SIMD_BEGIN

// Shades the surfaces that the camera sees, for every pass that has some: the integrator runs first, and then the steps
// that only camera samples take.
class SurfaceShader {
 public:
  // `custom_shader` may be empty. `behind_glass` is given only in the transmission pass.
  SurfaceShader(const RenderContext& context, const Shader& custom_shader, const Pyramid* behind_glass,
                Reconstruction& reconstruction, ShaderScratch& scratch)
      : context_(context),
        custom_shader_(custom_shader),
        behind_glass_(behind_glass),
        scratch_(scratch),
        integrator_(context, scratch.integrator, &reconstruction) {}

  // Shades one wavefront, with no selective sampling or reuse.
  void shade(Wavefront& wavefront, const BlendedLayer* layer = nullptr);

  // The two halves of `shade`, for a pass that shades with approximations.
  void integrate(const WhittedIntegrator::Batch& batch) { integrator_.shade(batch); }
  void finish(Wavefront& wavefront) const;

 private:
  void add_transmission(Wavefront& wavefront) const;
  void run_custom_shader(Wavefront& wavefront) const;

  const RenderContext& context_;
  const Shader& custom_shader_;
  const Pyramid* behind_glass_;
  ShaderScratch& scratch_;
  WhittedIntegrator integrator_;
};

TESSERA_SIMD_END
