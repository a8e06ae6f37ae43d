#include "integrators/whitted.simd.h"

#include <algorithm>
#include <utility>

#include "core/interrupt.h"
#include "integrators/ambient_occlusion_rays.simd.h"
#include "integrators/interleaved_rays.simd.h"
#include "integrators/lobe_tracer.simd.h"
#include "integrators/shadow_rays.simd.h"
#include "shade/bsdf/dispersion.simd.h"
#include "shade/light/light_culling.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// With more lights than this, a tile may take too long for deadlines and cancellation, even without rays.
constexpr std::size_t many_lights = 256;

// Traces one term of the lighting, with `ShadowRays`, `AmbientOcclusionRays` or a `LobeTracer`. The term leaves its
// result for the samples of `Wavefront::wanted` in `Wavefront::incoming`. Selective sampling changes only which of them
// trace rays. Returns whether any sample wanted the term.
template <class Term>
bool trace_term(Term term, const WhittedIntegrator::Batch& batch) {
  if (std::ranges::all_of(batch.wavefronts, &SampleSet::empty, &Wavefront::wanted)) return false;
  if (SelectiveLight* selective = batch.selective; selective != nullptr && term.can_interpolate()) {
    selective->start(Term::quantity, term.channels());
    for (SampleIndices indices = selective->choose(); !indices.empty(); indices = selective->choose())
      term.trace(indices);
  } else {
    term.trace_all();
  }
  return true;
}

// Calls `add` for those wanted samples of a wavefront whose term has been `reconstructed`. The others stay wanted.
void add_reconstructed(const SampleSet& reconstructed, Wavefront& wavefront, const auto& add) {
  SampleSet rest = std::exchange(wavefront.wanted, reconstructed);
  add();
  rest.remove(reconstructed);
  wavefront.wanted = rest;
}

// Keeps the result of a light's shadow rays for the light loop. A sample that did not want the light gets none of it.
void keep_light_visibility(int number, int channels, Wavefront& wavefront) {
  for (int c = 0; c < channels; ++c) {
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      store(select(from_bits(wavefront.wanted.from(at)), load(&wavefront.incoming[c][at]), 0.0f),
            &wavefront.light_visibility[number][c][at]);
    }
  }
}

}  // namespace

void WhittedIntegrator::shade(const Batch& batch) {
  bool needs_rays = false;
  for (Wavefront& wavefront : batch.wavefronts) {
    if (wavefront.batch.count == 0) continue;
    if (context_.snapshot.lighting.lights.size() > many_lights) check_interrupt();
    if (batch.cache.before_resolve(wavefront)) resolve_surfaces(wavefront);
    if (batch.cache.before_light(wavefront)) start_lighting(wavefront);
    needs_rays |= context_.snapshot.effects.traced() && batch.cache.before_rays(wavefront);
  }
  if (needs_rays) add_traced_light(batch);
}

void WhittedIntegrator::resolve_surfaces(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::resolve);
  const bool secondary = wavefront.batch.secondary;
  resolve(context_.snapshot, secondary ? context_.secondary_draws : context_.draws, wavefront, !secondary);
  if (secondary) regularize_roughness(wavefront);
}

void WhittedIntegrator::start_lighting(Wavefront& wavefront) const {
  const auto timed = context_.timer.scope(&Timings::light);
  start_radiance(context_.snapshot, wavefront, scratch_.nearby);
}

void WhittedIntegrator::add_traced_light(const Batch& batch) {
  const auto timed = context_.timer.scope(&Timings::trace);
  const Effects& effects = context_.snapshot.effects;
  if (batch.selective != nullptr) batch.selective->read_surfaces();
  if (batch.depth == 0 && effects.has_surface_signals()) {
    for (Wavefront& wavefront : batch.wavefronts) start_payloads(effects, batch.layer, wavefront);
  }
  if (effects.shadows) add_lights_with_shadows(batch);
  if (effects.environment_shadows) add_environment_with_shadows(batch);
  if (batch.depth < effects.bounces) {
    if (effects.reflections) {
      add_lobe(Lobe::reflection, batch);
      add_lobe(Lobe::coat, batch);
    }
    if (effects.refraction) add_refraction(batch);
    // Depth peeling finds what lies behind the blended surfaces that the camera sees.
    if (effects.blending && batch.depth > 0) add_lobe(Lobe::pass_through, batch);
  } else if (effects.refraction) {
    for (Wavefront& wavefront : batch.wavefronts) terminate_refraction(context_.snapshot, wavefront);
  }
}

void WhittedIntegrator::add_lights_with_shadows(const Batch& batch) const {
  const int channels = shadow_channels(context_.snapshot.effects);
  LightList& group = scratch_.shadow_group;
  const auto add_group = [&] {
    for (Wavefront& wavefront : batch.wavefronts) add_shadowed_lights(group, channels, wavefront);
    group.clear();
  };

  if (context_.snapshot.effects.antialiased_shadows && batch.depth == 0) {
    for (Wavefront& wavefront : batch.wavefronts) place_shadow_probes(wavefront);
  }
  group.clear();
  cull_lights(context_.snapshot.lighting.lights, batch.wavefronts, scratch_.nearby);
  for_each_light(scratch_.nearby, [&](const auto& light, int /*number*/) TESSERA_LAMBDA {
    const ShadowRays rays(context_, light, batch.wavefronts, batch.depth > 0);
    for (Wavefront& wavefront : batch.wavefronts) rays.mark_wanted(wavefront);
    if (!trace_term(rays, batch)) return;
    rays.supersample_edges();
    for (Wavefront& wavefront : batch.wavefronts)
      keep_light_visibility(static_cast<int>(group.size()), channels, wavefront);
    group.add(light);
    if (group.size() == shadow_group_size) add_group();
  });
  if (!group.empty()) add_group();
}

void WhittedIntegrator::add_environment_with_shadows(const Batch& batch) const {
  const EnvironmentLight& environment = *context_.snapshot.lighting.environment;
  const AmbientOcclusionRays rays{context_, batch.wavefronts, batch.depth > 0};
  for (Wavefront& wavefront : batch.wavefronts) {
    AmbientOcclusionRays::mark_wanted(wavefront);
    if (reconstruction_ == nullptr) continue;
    add_reconstructed(reconstruct_ambient_occlusion(*reconstruction_, wavefront), wavefront,
                      [&] { add_shadowed_environment(environment, wavefront); });
  }
  if (!trace_term(rays, batch)) return;
  for (Wavefront& wavefront : batch.wavefronts) add_shadowed_environment(environment, wavefront);
}

// The first dispersive glass on a ray's way splits it into three, which keep their wavelengths.
void WhittedIntegrator::add_refraction(const Batch& batch) const {
  const auto set_channel = [&](int channel) {
    for (Wavefront& wavefront : batch.wavefronts) set_ior_for(channel_wavelengths[channel], wavefront);
  };
  if (scratch_.channel) set_channel(*scratch_.channel);
  const auto splits = [](const Wavefront& wavefront) {
    return wavefront.batch.count > 0 && wavefront.interactions.has_dispersion;
  };
  if (scratch_.channel || std::ranges::none_of(batch.wavefronts, splits)) return add_lobe(Lobe::refraction, batch);
  for (int channel = 0; channel < 3; ++channel) {
    set_channel(*(scratch_.channel = channel));
    add_lobe(Lobe::refraction, batch, only_channel(channel));
  }
  scratch_.channel.reset();
}

void WhittedIntegrator::add_lobe(Lobe lobe, const Batch& batch, const Float3& tint) const {
  for (Wavefront& wavefront : batch.wavefronts) {
    weight_lobes(context_.snapshot.effects, lobe, wavefront, tint);
    if (reconstruction_ == nullptr) continue;
    add_reconstructed(reconstruct_lobe(*reconstruction_, lobe, wavefront), wavefront,
                      [&] { add_incoming_radiance(context_.snapshot, lobe, wavefront); });
  }
  if (!trace_term(LobeTracer(context_, scratch_, lobe, batch.wavefronts, batch.depth), batch)) return;
  for (Wavefront& wavefront : batch.wavefronts) add_incoming_radiance(context_.snapshot, lobe, wavefront);
}

TESSERA_SIMD_END
