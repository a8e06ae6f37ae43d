#include "integrators/interleaved_rays.simd.h"

#include <numbers>

#include "integrators/ambient_occlusion.simd.h"
#include "integrators/lobe_tracer.simd.h"
#include "integrators/shadow_catcher.simd.h"
#include "interleaved/edge_stopping.simd.h"
#include "shade/bsdf/microfacet_slopes.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/resolve.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A lobe that blurs over fewer pixels than this has little to share with its neighbours.
constexpr float min_shared_area = 2;

// A lobe divides its rays among at most this many pixels. More pixels save time, and leave more noise.
constexpr float max_sharing_pixels = 16;

// The least and the most rays that a pixel traces for a lobe, on average.
constexpr float min_pixel_rays = 0.25f, max_pixel_rays = 4;
static_assert(max_pixel_rays * max_lobe_density * InterleavedPattern{}.phases() <= microfacet_slope_count);

// Lobes are shared while their normals differ by less than this many times alpha. A wider angle leaves less noise on
// normal maps, and blurs their reflections more.
constexpr float overlap_angle = 1.5f;

// The filter must have found the rays of this many pixels, or this fraction of the rays that a lobe needs. More leaves
// less noise on thin objects, and makes more of their samples trace rays of their own.
constexpr float min_pooled_pixels = 2.5f, min_pooled_rays = 0.125f;

// The same for a lobe that is almost a mirror. Its own rays are few, and show what is near without blur or noise.
constexpr float min_pooled_sharp_rays = 1.5f;

constexpr Signal signal_of(Lobe lobe) {
  return lobe == Lobe::reflection ? Signal::reflection : lobe == Lobe::coat ? Signal::coat : Signal::refraction;
}

TESSERA_INLINE Mask shares_lobe(const Wavefront& wavefront, int at) {
  return from_bits(wavefront.wanted.from(at)) & (load(&wavefront.lobes.blur_area[at]) > min_shared_area);
}

// One pixel in this many traces a short ray towards its occluders, for `signal_channel::contact`.
constexpr float contact_step = 4;
TESSERA_INLINE Mask probes_contact(const InterleavedPattern& pattern, Int stratum) {
  return to_float(stratum) * contact_step < static_cast<float>(pattern.phases());
}

TESSERA_INLINE Mask receives_shadows(const Wavefront& wavefront, int at) {
  return load(&wavefront.interactions.receives_shadows[at]) != 0;
}

TESSERA_INLINE SignalPixels surface_pixels(const Wavefront& wavefront, int at) {
  SignalPixels pixels;
  pixels.depth = load(&wavefront.gbuffer.depth[at]);
  pixels.set(signal_channel::face, load(wavefront.interactions.geometric_normal, at));
  return pixels;
}

void trace_environment_signal(const RenderContext& context, const InterleavedPixels& pixels, Wavefront& wavefront,
                              const SignalWriter& writer) {
  const InterleavedPattern pattern = context.snapshot.effects.pattern;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask lit = lit_at(wavefront, at) & receives_shadows(wavefront, at);
    const ShadowOrigins origins = shadow_origins_at(wavefront.interactions, at);
    const Float3 normal = load(wavefront.gbuffer.normal, at);
    const Int stratum = load(&pixels.stratum[at]);
    const BentLight light = trace_environment(context, context.snapshot.lighting.environment->interleaved_rays, stratum,
                                              pattern.phases(), origins, normal, lit);
    const Float ambient_occlusion = light.ambient_occlusion(normal);
    store(lit, mean(multi_bounce_occlusion(wavefront, at, ambient_occlusion)),
          &wavefront.payloads.specular_occlusion[at]);

    SignalPixels signal = surface_pixels(wavefront, at);
    signal.channels[signal_channel::weight] = 1.0f;
    if (const Mask probes = lit & probes_contact(pattern, stratum) & (dot(light.blocked, light.blocked) > 0.0f);
        any(probes)) {
      const Float reach = contact_pixels / inverse_footprint_at(context.snapshot.view, signal.depth);
      signal.channels[signal_channel::contact] =
          contact_step * (1.0f - environment_visibility(context, origins, normalize(light.blocked), probes, reach));
    }
    signal.set(signal_channel::first, light.open);
    signal.set(signal_channel::second, light.blocked);
    writer.write(Signal::environment, load(&pixels.x[at]), load(&pixels.y[at]), lit, signal);
  }
}

TESSERA_INLINE Float nearest_power_of_two(Float value) {
  constexpr int exponent_bits = 0x7f800000;
  return float_of_bits(bits_of(value * std::numbers::sqrt2_v<float>) & exponent_bits);
}

// Returns the phase of a pixel in the largest pattern.
TESSERA_INLINE Int lobe_phase(Int column, Int row) {
  Int phase = 0;
  for (int bit = 0; bit < max_pattern_levels; ++bit)
    phase = phase | (column & 1 << bit) << bit | (row & 1 << bit) << (bit + 1);
  return phase;
}

// The phases divide the sequence of microfacet slopes into consecutive runs. Each run whose length is a power of two
// is stratified, so the pixels of every aligned square sample the lobe evenly.
void divide_lobe_rays(const Effects& effects, const InterleavedPixels& pixels, Wavefront& wavefront) {
  LobeWeights& lobes = wavefront.lobes;
  const auto density = static_cast<float>(effects.pattern.lobe_density);
  const float least = min_pixel_rays * effects.pixel_fraction();
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask shared = shares_lobe(wavefront, at);
    wavefront.wanted.remove(at, to_bits(~shared));
    const Float sharing = min(load(&lobes.blur_area[at]), max_sharing_pixels);
    const Float rays =
        density * nearest_power_of_two(clamp(load(&lobes.needed_rays[at]) / sharing, least, max_pixel_rays));
    const Float phase = to_float(lobe_phase(load(&pixels.x[at]), load(&pixels.y[at]))), first = floor(phase * rays);
    store(load(&lobes.needed_rays[at]), &lobes.ray_count[at]);
    store(truncate(first), &lobes.first_ray[at]);
    store(floor((phase + 1.0f) * rays) - first, &lobes.traced_rays[at]);
  }
}

void trace_lobe_signal(const RenderContext& context, Lobe lobe, const InterleavedPixels& pixels, Wavefront& wavefront,
                       WhittedScratch& scratch, const SignalWriter& writer) {
  weight_lobes(context.snapshot.effects, lobe, wavefront);
  if (wavefront.wanted.empty()) return;
  divide_lobe_rays(context.snapshot.effects, pixels, wavefront);
  LobeTracer(context, scratch, lobe, {&wavefront, 1}, 0).trace_all();

  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask shared = from_bits(wavefront.wanted.from(at));
    if (none(shared)) continue;
    const SpecularLobe specular = specular_lobe_of(lobe, wavefront, at);
    const Float rays = load(&wavefront.lobes.traced_rays[at]);
    SignalPixels signal = surface_pixels(wavefront, at);
    signal.channels[signal_channel::weight] = rays;
    signal.set(signal_channel::first, load(wavefront.incoming, at) * rays);
    signal.set(signal_channel::second, load(wavefront.incoming, at, 3) * rays);
    signal.set(signal_channel::normal, specular.normal);
    signal.channels[signal_channel::sharpness] = 1.0f / square(overlap_angle * square(specular.roughness) + 0.01f);
    signal.channels[signal_channel::needed_rays] = load(&wavefront.lobes.needed_rays[at]);
    signal.channels[signal_channel::radius] = blur_radius_of_hits(lobe, wavefront, at);
    writer.write(signal_of(lobe), load(&pixels.x[at]), load(&pixels.y[at]), shared, signal);
  }
}

}  // namespace

void trace_surface_signals(const RenderContext& context, const InterleavedPixels& pixels, Wavefront& wavefront,
                           WhittedScratch& scratch, const SignalWriter& writer) {
  const Effects& effects = context.snapshot.effects;
  resolve(context.snapshot, context.draws, wavefront, false);
  start_payloads(effects, nullptr, wavefront);
  if (effects.environment_shadows) trace_environment_signal(context, pixels, wavefront, writer);
  if (effects.reflections) {
    trace_lobe_signal(context, Lobe::reflection, pixels, wavefront, scratch, writer);
    trace_lobe_signal(context, Lobe::coat, pixels, wavefront, scratch, writer);
  }
  if (effects.refraction) trace_lobe_signal(context, Lobe::refraction, pixels, wavefront, scratch, writer);
}

void trace_ground_signal(const RenderContext& context, Int column, Int row, int stratum, Mask active,
                         const SignalWriter& writer) {
  const Snapshot& snapshot = context.snapshot;
  const ShadowCatcher& ground = *snapshot.background.ground;
  const Rays rays = camera_rays(snapshot.view, to_float(column) + 0.5f, to_float(row) + 0.5f);
  const GroundPoints points(ground, rays, active);
  if (none(points.active)) return;
  const InterleavedPattern pattern = snapshot.effects.pattern;
  const auto [traced, blocked] = trace_ground_environment(context, points, {stratum, pattern.phases()});
  SignalPixels signal;
  signal.channels[signal_channel::weight] = traced;
  signal.channels[signal_channel::first] = blocked;
  if (const Mask probes = points.active & probes_contact(pattern, stratum) & (blocked > 0.0f); any(probes)) {
    // The probes of the pattern form a cone.
    const Tangents across(broadcast(ground.up));
    const Float turns = static_cast<float>(stratum) * contact_step / static_cast<float>(pattern.phases());
    const Float3 direction =
        normalize(broadcast(ground.up) + across.tangent * cos_turns(turns) + across.bitangent * sin_turns(turns));
    const Float reach = contact_pixels / inverse_footprint_at(snapshot.view, distance_to(ground, rays));
    signal.channels[signal_channel::contact] =
        contact_step * trace_ground_rays(context, {{points.position, direction}, 0.0f, reach, probes});
  }
  writer.write(Signal::ground, column, row, points.active, signal);
}

SampleSet reconstruct_ambient_occlusion(Reconstruction& reconstruction, Wavefront& wavefront) {
  SampleSet reconstructed{};
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const auto [found, open, blocked] = reconstruction.at_samples(
        Signal::environment, wavefront, at, load(wavefront.interactions.geometric_normal, at), min_pooled_pixels,
        from_bits(wavefront.wanted.from(at)) & receives_shadows(wavefront, at));
    if (none(found)) continue;
    const BentLight light{open, blocked};
    store(light.ambient_occlusion(load(wavefront.gbuffer.normal, at)), &wavefront.incoming[0][at]);
    reconstructed.add(at, to_bits(found & ~light.is_empty()));
  }
  return reconstructed;
}

SampleSet reconstruct_lobe(Reconstruction& reconstruction, Lobe lobe, Wavefront& wavefront) {
  SampleSet reconstructed{};
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask shared = shares_lobe(wavefront, at);
    if (none(shared)) continue;
    const SpecularLobe specular = specular_lobe_of(lobe, wavefront, at);
    const Float min_rays = load(&wavefront.lobes.needed_rays[at]) *
                           mix(min_pooled_rays, min_pooled_sharp_rays, ramp(specular.roughness, 0.25f, 0.15f));
    const auto [found, radiance, escaped] =
        reconstruction.at_samples(signal_of(lobe), wavefront, at, specular.normal, min_rays, shared);
    store(found, radiance, wavefront.incoming, at);
    store(found, escaped, wavefront.incoming, at, 3);
    reconstructed.add(at, to_bits(found));
  }
  return reconstructed;
}

TESSERA_SIMD_END
