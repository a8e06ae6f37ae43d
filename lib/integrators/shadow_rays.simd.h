#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "integrators/render_context.h"
#include "selective/refinement.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/light/shadow_terminator.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// Returns the number of channels in the shadow of a delta light. Only glass colours a shadow.
inline int shadow_channels(const Effects& effects) { return effects.refraction ? 3 : 1; }

// The shadow rays of one delta light, or the ambient occlusion rays of the `EnvironmentLight`. They leave the
// transmittance towards the light in `Wavefront::incoming`.
template <class Light>
class ShadowRays {
 public:
  static constexpr Quantity quantity = Quantity::visibility;

  ShadowRays(const RenderContext& context, const Light& light, std::span<Wavefront> wavefronts)
      : scene_(context.scene),
        light_(light),
        effects_(context.snapshot.effects),
        wavefronts_(wavefronts),
        stats_(context.stats) {}

  [[nodiscard]] int channels() const { return is_environment ? 1 : shadow_channels(effects_); }

  // Marks the samples that the light would reach if nothing occluded it.
  void mark_wanted(Wavefront& wavefront) const {
    wavefront.wanted = {};
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      if (const Mask lit = lit_at(wavefront, at); any(lit))
        wavefront.wanted.add(at, to_bits(reached(light_, wavefront, at, lit)));
    }
  }

  // Traces all wanted samples of the only wavefront. A full vector is traced directly as a packet. The rays of the
  // other vectors are compacted, since Embree splits an incoherent packet into single rays as soon as one lane in eight
  // is idle.
  void trace_all() {
    Wavefront& wavefront = wavefronts_[0];
    std::array<int, batch_capacity + lanes> rest;
    std::size_t size = 0;
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      const Mask wanted = from_bits(wavefront.wanted.from(at));
      if (all(wanted)) {
        store(trace_shadow(light_, origins_of(wavefront, LoadReader{at}), wanted), wavefront.incoming, at);
      } else {
        Compactor{wanted}(sample_indices_from(0, at), &rest[size]);
        size += count(wanted);
      }
    }
    trace({rest.data(), size});
  }

  // The list is read in whole vectors, so it needs room after its end.
  void trace(SampleIndices indices) {
    for (int first = 0, left = static_cast<int>(indices.size()); left > 0; first += lanes, left -= lanes) {
      const Mask active = first_lanes(left);
      const Int index = active & load(&indices[first]), words = blocks_at(index) * wavefront_words + samples_at(index);
      std::array<std::array<float, lanes>, 3> transmittances;
      store(trace_shadow(light_, origins_of(wavefronts_[0], GatherReader{words}), active), transmittances, 0);
      const auto offsets = spill(words);
      for (int c = 0; c < channels(); ++c) {
        float* incoming = wavefronts_[0].incoming[c].data();
        for (int lane = 0; lane < std::min(left, lanes); ++lane) incoming[offsets[lane]] = transmittances[c][lane];
      }
    }
  }

 private:
  static constexpr bool is_environment = std::is_same_v<Light, EnvironmentLight>;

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

  struct ShadowOrigins {
    Float3 position, face;
    Float terminator_offset;
    // The remaining members are used only for the environment light.
    Float3 normal;
    Float split_fraction;
    Int stratum;
  };

  // `read` returns a vector of values from any per-sample array of the wavefront.
  TESSERA_INLINE static ShadowOrigins origins_of(const Wavefront& wavefront, const auto& read) {
    return {read(wavefront.interactions.position),
            read(wavefront.interactions.geometric_normal),
            read(wavefront.interactions.terminator_offset),
            is_environment ? read(wavefront.gbuffer.normal) : splat(0.0f),
            is_environment ? read(wavefront.payloads.split_fraction) : 1.0f,
            is_environment ? read(wavefront.payloads.sample_offset) : 0};
  }

  struct LoadReader {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return load(values, at); }
    TESSERA_INLINE auto operator()(const auto& values) const { return load(&values[at]); }
    int at;
  };

  struct GatherReader {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return gather(values, words); }
    TESSERA_INLINE auto operator()(const auto& values) const { return gather(values.data(), words); }
    Int words;  // The offsets from the start of the first wavefront's array, in 32-bit words.
  };

  TESSERA_INLINE Float3 trace_transmittance(const Segments& segments) {
    stats_.rays += count(segments.active);
    return transmittance(scene_, segments, AlphaFilter(blend_cutoff_for::faint, effects_.refraction));
  }

  template <class DeltaLight>
  TESSERA_INLINE Float3 trace_shadow(const DeltaLight& light, const ShadowOrigins& origins, Mask active) {
    if (!light.casts_shadows) return splat(1.0f);
    const Float3 to_light = incident_light(light, origins.position).to_light;
    return trace_transmittance(shadow_segments(
        light, shadow_origin(to_light, origins.position, origins.face, origins.terminator_offset), active));
  }

  TESSERA_INLINE Float ambient_occlusion(const Float3& to_light, const ShadowOrigins& origins, Mask active) {
    return mean(trace_transmittance(unbounded_rays(
        shadow_origin(to_light, origins.position, origins.face, origins.terminator_offset), to_light, active)));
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

  // Ambient occlusion treats the environment as many directional lights. They are the same for every pixel, so there is
  // no noise. The hit of a secondary ray traces only a stratum of them, and the rays of a rough lobe use different
  // strata.
  Float3 trace_shadow(const EnvironmentLight& environment, const ShadowOrigins& origins, Mask active) {
    const int size = static_cast<int>(environment.rays.size());
    const Int step = wavefronts_[0].batch.secondary ? stratum_step(origins.split_fraction)
                                                    : camera_stratum_step(origins.split_fraction);
    Float total = 0.0f, passed = 0.0f;
    for (Int i = origins.stratum & (step - 1); any(active & (i < size)); i = i + step) {
      const Float4 ray = gather(environment.rays.data(), Offsets(min(i, size - 1) << 2));
      const Mask reached =
          active & (i < size) & can_reach(xyz(ray), origins.normal, origins.face, origins.terminator_offset);
      if (none(reached)) continue;
      const Float light = select(reached, ray.w * dot(origins.normal, xyz(ray)), 0.0f);
      total += light;
      passed += light * ambient_occlusion(xyz(ray), origins, reached);
    }
    const Mask missed = active & ~(total > 0.0f);
    return splat(select(missed, any(missed) ? ambient_occlusion(origins.face, origins, missed) : 1.0f,
                        min(passed / total, 1.0f)));
  }

  const TracedScene& scene_;
  const Light& light_;
  const Effects& effects_;
  std::span<Wavefront> wavefronts_;
  Stats& stats_;
};

TESSERA_SIMD_END
