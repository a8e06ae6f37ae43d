#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "integrators/ambient_occlusion.simd.h"
#include "integrators/shadow_edges.simd.h"
#include "selective/refinement.simd.h"
#include "shade/bsdf/specular_lobe.simd.h"
#include "shade/light/light_loop.simd.h"

TESSERA_SIMD_BEGIN

// Returns the number of channels in the shadow of a delta light. Only glass colours a shadow.
inline int shadow_channels(const Effects& effects) { return effects.refraction ? 3 : 1; }

// The shadow rays of one delta light, or the ambient occlusion rays of the `EnvironmentLight`. They leave the
// transmittance towards the light in `Wavefront::incoming`.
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
        antialiased_(!is_environment && effects_.antialiased_shadows && !secondary) {}

  [[nodiscard]] int channels() const { return is_environment ? 1 : shadow_channels(effects_); }

  // Marks the samples that the light would reach if nothing occluded it.
  void mark_wanted(Wavefront& wavefront) const {
    wavefront.wanted = {};
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      if (const Mask lit = lit_at(wavefront, at); any(lit))
        wavefront.wanted.add(at, to_bits(reached(light_, wavefront, at, lit)));
    }
  }

  // The probes of a soft shadow differ from pixel to pixel, so they cannot be interpolated.
  [[nodiscard]] bool can_interpolate() const {
    if constexpr (is_environment)
      return true;
    else
      return !has_soft_shadows(light_);
  }

  // Traces all wanted samples. A full vector is traced directly as a packet. The rays of the
  // other vectors are compacted, since Embree splits an incoherent packet into single rays as soon as one lane in eight
  // is idle.
  void trace_all() {
    for (int number = 0; number < std::ssize(wavefronts_); ++number) trace_all(number);
  }

  void trace_all(int number) {
    Wavefront& wavefront = wavefronts_[number];
    std::array<int, batch_capacity + lanes> rest;
    std::size_t size = 0;
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      const Mask wanted = from_bits(wavefront.wanted.from(at));
      if (all(wanted)) {
        store(trace_shadow(light_, origins_of(wavefront, LoadReader{at}), wanted), wavefront.incoming, at);
      } else {
        Compactor{wanted}(sample_indices_from(number, at), &rest[size]);
        size += count(wanted);
      }
    }
    trace({rest.data(), size});
  }

  // The list is read in whole vectors, so it needs room after its end.
  void trace(SampleIndices indices) {
    trace_list(indices, [&](const GatherReader& read, Mask active)
                            TESSERA_LAMBDA { return trace_shadow(light_, origins_of(wavefronts_[0], read), active); });
  }

  // Traces the camera samples at the edges of a light's shadow again, with more rays. See shadow_edges.simd.h.
  void supersample_edges() {
    const bool is_soft = has_soft_shadows(light_);
    if (secondary_ || !light_.casts_shadows || !(is_soft || antialiased_)) return;
    for (int number = 0; const Wavefront& wavefront : wavefronts_) {
      const SampleSet edges = find_shadow_edges(wavefront, channels(), is_soft ? 2 : 1);
      std::array<int, batch_capacity + lanes> list;
      std::size_t size = 0;
      for (int at = 0; at < wavefront.batch.count && !edges.empty(); at += lanes) {
        const Mask chosen = from_bits(edges.from(at)) &
                            (first_lanes(is_soft ? lanes : 0) | (load(&wavefront.sample_weights.coverage[at]) == 1.0f));
        Compactor{chosen}(sample_indices_from(number, at), &list[size]);
        size += count(chosen);
      }
      trace_list({list.data(), size},
                 [&](const GatherReader& read, Mask active) TESSERA_LAMBDA { return supersample(read, active); });
      ++number;
    }
  }

 private:
  static constexpr bool is_environment = std::is_same_v<Light, EnvironmentLight>;

  // The rays towards a light with soft shadows, from a surface that a mirror shows.
  static constexpr int mirrored_rays = 32;

  TESSERA_INLINE Mask reached(const auto& light, const Wavefront& wavefront, int at, Mask lit) const {
    // After a bounce, a light that adds less than this to the pixel is skipped. It is one 8-bit step above black.
    constexpr float min_contribution = 0.0003f;
    const auto [to_light, irradiance] = incident_light(light, position_at(wavefront, at));
    lit &= (max_component(irradiance) > 0.0f) & can_reach(to_light, load(wavefront.gbuffer.normal, at),
                                                          load(wavefront.interactions.geometric_normal, at),
                                                          load(&wavefront.interactions.terminator_offset[at]));
    if (!wavefront.batch.secondary || none(lit)) return lit;
    const Float brightest = max_component(direct_lighting(light, Unoccluded{}, wavefront, at, lit));
    return lit & (brightest * effects_.exposure * load(&wavefront.payloads.importance[at]) > min_contribution);
  }

  TESSERA_INLINE static Mask reached(const EnvironmentLight& /*light*/, const Wavefront& /*wavefront*/, int /*at*/,
                                     Mask lit) {
    return lit;
  }

  struct Origins : ShadowOrigins {
    Mask needs_rays;
    Int stratum;    // It chooses among the rays towards the environment, or towards a light with soft shadows.
    Float3 normal;  // It is used only for the environment light.
    Float split_fraction;
    Mask is_enclosed;
  };

  // `read` returns a vector of values from any per-sample array of the wavefront.
  TESSERA_INLINE Origins origins_of(const Wavefront& wavefront, const auto& read) const {
    const SurfaceInteractions& interactions = wavefront.interactions;
    return {
        {read(antialiased_ ? interactions.probe_position : interactions.position), read(interactions.geometric_normal),
         read(interactions.terminator_offset)},
        needs_rays(wavefront, read),
        is_environment || secondary_ ? read(wavefront.payloads.sample_offset) : read.samples() & (pixels_per_cell - 1),
        is_environment ? read(wavefront.gbuffer.normal) : splat(0.0f),
        is_environment || secondary_ ? read(wavefront.payloads.split_fraction) : 1.0f,
        is_environment && secondary_ ? is_enclosed(wavefront, read) : first_lanes(0)};
  }

  // Where the camera's sample sees little of the sky, so do its hits, and most of their rays are blocked. A strong
  // reflection needs four times as many there, unless it has split into many rays itself.
  TESSERA_INLINE static Mask is_enclosed(const Wavefront& wavefront, const auto& read) {
    return (read(wavefront.payloads.specular_occlusion) < 0.6f) & (read(wavefront.payloads.importance) > 0.2f) &
           (read(wavefront.payloads.split_fraction) > 0.03f);
  }

  // The glossy metal or glass that a secondary ray hits has no use for ambient occlusion of its own.
  TESSERA_INLINE Mask needs_rays(const Wavefront& wavefront, const auto& read) const {
    const Mask receives = read(wavefront.interactions.receives_shadows) != 0;
    if (!is_environment || !secondary_) return receives;
    return receives & ((max_component(read(wavefront.gbuffer.diffuse_albedo)) > 0.0f) |
                       (read(wavefront.gbuffer.roughness) > SpecularLobe::fully_traced_roughness));
  }

  struct LoadReader {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return load(values, at); }
    TESSERA_INLINE auto operator()(const auto& values) const { return load(&values[at]); }
    [[nodiscard]] TESSERA_INLINE Int samples() const { return lane_index() + at; }
    int at;
  };

  struct GatherReader {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return gather(values, words); }
    TESSERA_INLINE auto operator()(const auto& values) const { return gather(values.data(), words); }
    [[nodiscard]] TESSERA_INLINE Int samples() const { return samples_at(index); }
    Int index;
    Int words;  // The offsets from the start of the first wavefront's array, in 32-bit words.
  };

  // Stores the result of `trace` for each sample of a list.
  TESSERA_INLINE void trace_list(SampleIndices indices, const auto& trace) {
    for (int first = 0, left = static_cast<int>(indices.size()); left > 0; first += lanes, left -= lanes) {
      const Mask active = first_lanes(left);
      const Int index = active & load(&indices[first]), words = blocks_at(index) * wavefront_words + samples_at(index);
      std::array<std::array<float, lanes>, 3> transmittances;
      store(trace(GatherReader{index, words}, active), transmittances, 0);
      const auto offsets = spill(words);
      for (int c = 0; c < channels(); ++c) {
        float* incoming = wavefronts_[0].incoming[c].data();
        for (int lane = 0; lane < std::min(left, lanes); ++lane) incoming[offsets[lane]] = transmittances[c][lane];
      }
    }
  }

  // Traces one ray of a delta light. `on_light` matters only if the light has a size.
  TESSERA_INLINE Float3 trace_ray(const Origins& origins, const Float3& position, const Float2& on_light,
                                  Mask active) const {
    const Float3 origin =
        shadow_origin(incident_light(light_, position).to_light, position, origins.face, origins.terminator_offset);
    active &= origins.needs_rays;
    context_.stats.rays += count(active);
    return transmittance(context_.scene, shadow_segments(light_, origin, on_light, active),
                         ShadowFilter(effects_.refraction));
  }

  template <class DeltaLight>
  TESSERA_INLINE Float3 trace_shadow(const DeltaLight& light, const Origins& origins, Mask active) {
    if (!light.casts_shadows) return splat(1.0f);
    if (light.radius == 0) return trace_ray(origins, origins.position, {0.0f, 0.0f}, active);
    // The hit of a secondary ray is not supersampled, so it traces its share of the rays at once.
    const Int rays = secondary_ ? max(truncate(origins.split_fraction * float{mirrored_rays}), 1) : penumbra_probes;
    Float3 sum = splat(0.0f);
    for (int k = 0; any(active & (rays > k)); ++k)
      sum += select(rays > k,
                    trace_ray(origins, origins.position, r2_point(origins.stratum * rays + k), active & (rays > k)),
                    splat(0.0f));
    return {sum.x / to_float(rays), sum.y / to_float(rays), sum.z / to_float(rays)};
  }

  // The rays start at the MSAA samples in turn, if the fragment covers all of them.
  Float3 supersample(const GatherReader& read, Mask active) const {
    const Wavefront& wavefront = wavefronts_[0];
    const Origins origins = origins_of(wavefront, read);
    const Float3 center = read(wavefront.interactions.position);
    const PerSampleDifferentials& across = wavefront.interactions.position_differentials;
    const Mask covers = first_lanes(antialiased_ ? lanes : 0) & (read(wavefront.sample_weights.coverage) == 1.0f);
    const Float3 dx = select(covers, read(across.dx), splat(0.0f)), dy = select(covers, read(across.dy), splat(0.0f));

    const int rays = light_.radius > 0 ? penumbra_rays : max_samples;
    Float3 sum = splat(0.0f);
    for (int k = 0; k < rays; ++k) {
      const auto [x, y] = sample_pattern<max_samples>[k % max_samples];
      sum += trace_ray(origins, center + dx * (static_cast<float>(x - 4) / 8) + dy * (static_cast<float>(y - 4) / 8),
                       penumbra_point(k), active);
    }
    return sum * (1 / static_cast<float>(rays));
  }

  // The hit of a secondary ray traces one in this many directions: 8 if its pixel has split into fewer than 4 rays, 32
  // if into up to 16, and otherwise 64. Smaller steps take more time, and leave less banding in reflections.
  TESSERA_INLINE static Int stratum_step(Float split_fraction) {
    return select(split_fraction > 0.25f, 8, select(split_fraction > 0.06f, Int(32), Int(64)));
  }

  // A camera sample traces all directions, unless it lies on a faint layer: its budget is rounded up to a power of two.
  TESSERA_INLINE static Int camera_stratum_step(Float budget) {
    constexpr int max_step = 64;
    Int step = 1;
    for (int larger = 2; larger <= max_step; larger *= 2)
      step = select(budget * static_cast<float>(larger) <= 1.0f, larger, step);
    return step;
  }

  // A sample that shares no rays with its neighbours traces the same directions as they do, so there is no noise. The
  // hit of a secondary ray traces only a stratum of them, and the rays of a rough lobe use different strata. A surface
  // that faces none of its directions traces its normal.
  Float3 trace_shadow(const EnvironmentLight& environment, const Origins& origins, Mask active) {
    active &= origins.needs_rays;
    const Int step = secondary_ ? stratum_step(origins.split_fraction) >> (origins.is_enclosed & 2)
                                : camera_stratum_step(origins.split_fraction);
    const BentLight light = trace_environment(context_, environment.rays, origins.stratum & (step - 1), step, origins,
                                              origins.normal, active);
    const Mask missed = active & light.is_empty();
    return splat(select(missed, any(missed) ? environment_visibility(context_, origins, origins.face, missed) : 1.0f,
                        light.ambient_occlusion(origins.normal)));
  }

  const RenderContext& context_;
  const Light& light_;
  const Effects& effects_;
  std::span<Wavefront> wavefronts_;
  bool secondary_, antialiased_;
};

TESSERA_SIMD_END
