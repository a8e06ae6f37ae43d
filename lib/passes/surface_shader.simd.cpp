#include "passes/surface_shader.simd.h"

#include "passes/transmission.simd.h"
#include "shade/geometry/attributes.simd.h"

TESSERA_SIMD_BEGIN

void SurfaceShader::shade(Wavefront& wavefront, const BlendedLayer* layer) {
  ShadingCache no_cache;
  integrator_.shade({.wavefronts = {&wavefront, 1}, .cache = no_cache, .layer = layer});
  finish(wavefront);
}

void SurfaceShader::finish(Wavefront& wavefront) const {
  if (wavefront.batch.count == 0) return;
  if (behind_glass_ != nullptr) add_transmission(wavefront);
  if (custom_shader_) run_custom_shader(wavefront);
}

void SurfaceShader::add_transmission(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::light);
  add_screen_space_transmission(context_.snapshot.view, *behind_glass_, wavefront);
}

void SurfaceShader::run_custom_shader(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::light);
  resolve_attributes(
      context_.snapshot, context_.draws, wavefront.batch,
      {.motion = false, .material = true, .texture_anisotropy = context_.snapshot.effects.texture_anisotropy},
      scratch_.attributes);
  scratch_.custom_shader->run(custom_shader_, context_.snapshot, context_.draws, scratch_.attributes, wavefront);
}

TESSERA_SIMD_END
