#pragma once

#include <span>

#include "integrators/render_context.h"
#include "integrators/sample_tracing.simd.h"
#include "integrators/shadow_edges.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/light/shadow_terminator.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// Returns the number of channels in the shadow of a delta light. Only glass colours a shadow.
inline int shadow_channels(const Effects& effects) { return effects.refraction ? 3 : 1; }

// The shadow rays of one delta light. They leave the transmittance towards the light in `Wavefront::incoming`.
template <class Light>
class ShadowRays {
 public:
  static constexpr Quantity quantity = Quantity::visibility;

  ShadowRays(const RenderContext& context, const Light& light, std::span<Wavefront> wavefronts, bool secondary)
      : context_(context),
        light_(light),
        effects_(context.snapshot.effects),
        wavefronts_(wavefronts),
        secondary_(secondary),
        antialiased_(effects_.antialiased_shadows && !secondary) {}

  [[nodiscard]] int channels() const { return shadow_channels(effects_); }

  // The probes of a soft shadow differ from pixel to pixel, so they cannot be interpolated.
  [[nodiscard]] bool can_interpolate() const { return !has_soft_shadows(light_); }

  // Marks the samples that the light would reach if nothing occluded it.
  void mark_wanted(Wavefront& wavefront) const {
    wavefront.wanted = {};
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      if (const Mask lit = lit_at(wavefront, at); any(lit))
        wavefront.wanted.add(at, to_bits(reached(wavefront, at, lit)));
    }
  }

  void trace_all() const { trace_wanted_samples(wavefronts_, channels(), Probe{*this}); }
  void trace(SampleIndices indices) const { trace_samples(wavefronts_, indices, channels(), Probe{*this}); }

  // Traces the camera samples at the edges of the shadow again, with more rays. See shadow_edges.simd.h.
  void supersample_edges() const {
    const bool is_soft = has_soft_shadows(light_);
    if (secondary_ || !light_.casts_shadows || !(is_soft || antialiased_)) return;
    for (int number = 0; const Wavefront& wavefront : wavefronts_) {
      const SampleSet edges = find_shadow_edges(wavefront, channels(), is_soft ? 2 : 1);
      SampleList list;
      for (int at = 0; at < wavefront.batch.count && !edges.empty(); at += lanes) {
        const Mask gains = first_lanes(is_soft ? lanes : 0) | (load(&wavefront.sample_weights.coverage[at]) == 1.0f);
        list.add(number, at, from_bits(edges.from(at)) & gains);
      }
      trace_samples(wavefronts_, list.indices(), channels(),
                    [&](const Wavefront& first, const GatherReader& read, Mask active)
                        TESSERA_LAMBDA { return supersample(first, read, active); });
      ++number;
    }
  }

 private:
  // The rays towards a light with soft shadows, from a surface that a mirror shows.
  static constexpr float mirrored_rays = 32;

  TESSERA_INLINE Mask reached(const Wavefront& wavefront, int at, Mask lit) const {
    // After a bounce, a light that adds less than this to the pixel is skipped. It is one 8-bit step above black.
    constexpr float min_contribution = 0.0003f;
    const auto [to_light, irradiance] = incident_light(light_, position_at(wavefront, at));
    lit &= (max_component(irradiance) > 0.0f) & can_reach(to_light, load(wavefront.gbuffer.normal, at),
                                                          load(wavefront.interactions.geometric_normal, at),
                                                          load(&wavefront.interactions.terminator_offset[at]));
    if (!secondary_ || none(lit)) return lit;
    const Float brightest = max_component(direct_lighting(light_, Unoccluded{}, wavefront, at, lit));
    return lit & (brightest * effects_.exposure * load(&wavefront.payloads.importance[at]) > min_contribution);
  }

  // `on_light` matters only if the light has a size.
  TESSERA_INLINE Float3 trace_ray(const ShadowOrigins& origins, const Float2& on_light, Mask active) const {
    const Float3 origin = origins.towards(incident_light(light_, origins.position).to_light);
    context_.stats.rays += count(active);
    return transmittance(context_.scene, shadow_segments(light_, origin, on_light, active),
                         ShadowFilter(effects_.refraction));
  }

  // The first rays of a sample.
  TESSERA_INLINE Float3 probe(const Wavefront& wavefront, const auto& read, Mask active) const {
    if (!light_.casts_shadows) return splat(1.0f);
    const SurfaceInteractions& interactions = wavefront.interactions;
    const ShadowOrigins origins{read(antialiased_ ? interactions.probe_position : interactions.position),
                                read(interactions.geometric_normal), read(interactions.terminator_offset)};
    const Mask receives = active & (read(interactions.receives_shadows) != 0);
    if (light_.radius == 0) return trace_ray(origins, {0.0f, 0.0f}, receives);

    // The hit of a secondary ray is not supersampled, so it traces its share of the rays at once.
    const Int rays =
        secondary_ ? max(truncate(read(wavefront.payloads.split_fraction) * mirrored_rays), 1) : penumbra_probes;
    const Int run = secondary_ ? read(wavefront.payloads.sample_offset) : read.samples() & (pixels_per_cell - 1);
    Float3 blocked = splat(0.0f);
    for (int k = 0; any(receives & (rays > k)); ++k)
      blocked += splat(1.0f) - trace_ray(origins, r2_point(run * rays + k), receives & (rays > k));
    return {1.0f - blocked.x / to_float(rays), 1.0f - blocked.y / to_float(rays), 1.0f - blocked.z / to_float(rays)};
  }

  struct Probe {
    TESSERA_INLINE Float3 operator()(const Wavefront& wavefront, const auto& read, Mask active) const {
      return rays.probe(wavefront, read, active);
    }
    const ShadowRays& rays;
  };

  // The rays start at the MSAA samples in turn, if the fragment covers all of them.
  Float3 supersample(const Wavefront& wavefront, const GatherReader& read, Mask active) const {
    const SurfaceInteractions& interactions = wavefront.interactions;
    const Float3 center = read(interactions.position);
    const Mask covers = first_lanes(antialiased_ ? lanes : 0) & (read(wavefront.sample_weights.coverage) == 1.0f);
    const Float3 dx = select(covers, read(interactions.position_differentials.dx), splat(0.0f)),
                 dy = select(covers, read(interactions.position_differentials.dy), splat(0.0f));
    ShadowOrigins origins{center, read(interactions.geometric_normal), read(interactions.terminator_offset)};
    active &= read(interactions.receives_shadows) != 0;

    const int rays = light_.radius > 0 ? penumbra_rays : max_samples;
    Float3 sum = splat(0.0f);
    for (int k = 0; k < rays; ++k) {
      const auto [x, y] = sample_pattern<max_samples>[k % max_samples];
      origins.position = center + dx * (static_cast<float>(x - 4) / 8) + dy * (static_cast<float>(y - 4) / 8);
      sum += trace_ray(origins, penumbra_point(k), active);
    }
    return sum * (1 / static_cast<float>(rays));
  }

  const RenderContext& context_;
  const Light& light_;
  const Effects& effects_;
  std::span<Wavefront> wavefronts_;
  bool secondary_, antialiased_;
};

TESSERA_SIMD_END
