#include "shade/light/delta_light_sampling.simd.h"

#include <limits>

#include "shade/light/light_types.simd.h"
#include "shade/light/shadow_terminator.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr float delta_pdf = std::numeric_limits<float>::infinity();

// Weighted reservoir sampling of one light. It rescales and reuses a single random number for all candidates.
class Reservoir {
 public:
  TESSERA_INLINE Reservoir(const Wavefront& wavefront, int at, Float choice, const Float2& on_light)
      : on_light_(on_light),
        origins_(shadow_origins_at(wavefront.interactions, at)),
        normal_(load(wavefront.gbuffer.normal, at)),
        choice_(choice),
        total_(0.0f),
        weight_(0.0f),
        kept_{{{origins_.position, origins_.face}, 0.0f, 0.0f, first_lanes(0)}, origins_.face, splat(0.0f), delta_pdf} {
  }

  template <class Light>
  TESSERA_INLINE void offer(const Light& light) {
    if (none(reach_of(light, origins_.position).in_range)) return;
    const auto [to_light, irradiance] = incident_light(light, origins_.position);
    const Float weight = select(can_reach(to_light, normal_, origins_.face, origins_.terminator_offset),
                                mean(irradiance) * (abs(dot(normal_, to_light)) + 0.1f), 0.0f);
    if (none(weight > 0.0f)) return;
    total_ += weight;
    const Float probability = weight / (total_ + 1e-30f);
    const Mask taken = choice_ < probability;
    choice_ = min(select(taken, choice_ / probability, (choice_ - probability) / (1.0f - probability)), 0.999999f);
    const Segments segments = shadow_segments(light, origins_.towards(to_light), on_light_, taken);
    const Rays& rays = kept_.shadow.rays;
    kept_ = {
        {{select(taken, segments.rays.origin, rays.origin), select(taken, segments.rays.direction, rays.direction)},
         0.0f,
         select(taken, segments.end, kept_.shadow.end),
         kept_.shadow.active | taken},
        select(taken, to_light, kept_.to_light),
        select(taken, irradiance, kept_.weighted_light),
        delta_pdf};
    weight_ = select(taken, weight, weight_);
  }

  [[nodiscard]] TESSERA_INLINE LightSample light_sample() const {
    return {kept_.shadow, kept_.to_light, kept_.weighted_light * (total_ / weight_), delta_pdf};
  }

 private:
  Float2 on_light_;
  ShadowOrigins origins_;
  Float3 normal_;
  Float choice_, total_, weight_;
  LightSample kept_;
};

}  // namespace

LightSample sample_delta_lights(const LightList& lights, const Wavefront& wavefront, int at, Float choice,
                                const Float2& on_light) {
  Reservoir reservoir(wavefront, at, choice, on_light);
  for_each_light(lights, [&](const auto& light, int /*number*/) TESSERA_LAMBDA { reservoir.offer(light); });
  LightSample sample = reservoir.light_sample();
  sample.shadow.end = select(load(&wavefront.interactions.receives_shadows[at]) != 0, sample.shadow.end, 0.0f);
  return sample;
}

TESSERA_SIMD_END
