#include "integrators/shadow_catcher.simd.h"

#include "shade/any_hit_filters.simd.h"
#include "shade/light/light_types.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Sums the unoccluded irradiance at a vector of points on the shadow catcher, and the part of it that the scene blocks.
class CatcherIrradiance {
 public:
  TESSERA_INLINE CatcherIrradiance(const RenderContext& context, const ShadowCatcher& ground, const Float3& position,
                                   Mask active)
      : context_(context),
        ground_(ground),
        position_(position),
        to_center_(broadcast(ground.center) - position),
        active_(active),
        total_(ground.environment_irradiance),
        blocked_(0.0f) {}

  template <class Light>
  TESSERA_INLINE void add(const Light& light) {
    const auto [to_light, irradiance] = incident_light(light, position_);
    const Float arriving = mean(irradiance) * max(dot(to_light, broadcast(ground_.up)), 0.0f);
    total_ += arriving;
    trace_shadow(light, to_light, arriving);
  }

  // Most shadow rays miss the scene's bounding sphere, and are not traced.
  template <class Light>
  TESSERA_INLINE void trace_shadow(const Light& light, const Float3& to_light, Float arriving) {
    const Float3 nearest = to_center_ - to_light * max(dot(to_center_, to_light), 0.0f);
    const Mask traced = active_ & (arriving > 0.0f) & (dot(nearest, nearest) < ground_.radius * ground_.radius);
    if (none(traced)) return;
    context_.stats.rays += count(traced);
    const Float3 passed = transmittance(context_.scene, shadow_segments(light, position_, traced),
                                        AlphaFilter(blend_cutoff_for::faint, true));
    blocked_ += arriving * (1.0f - mean(passed));
  }

  [[nodiscard]] TESSERA_INLINE Float shadow() const {
    return select(active_ & (blocked_ > 1e-6f * total_), blocked_ / total_, 0.0f);
  }

 private:
  const RenderContext& context_;
  const ShadowCatcher& ground_;
  Float3 position_, to_center_;
  Mask active_;
  Float total_, blocked_;
};

}  // namespace

Float ground_shadow(const RenderContext& context, const Rays& rays, Mask active, EnvironmentStratum stratum) {
  const ShadowCatcher& ground = *context.snapshot.background.ground;
  const Float distance = distance_to(ground, rays);
  active &= distance > 0.0f;
  if (none(active)) return 0.0f;
  CatcherIrradiance irradiance(context, ground, rays.origin + rays.direction * distance, active);
  for_each_light(context.snapshot.lighting.lights,
                 [&](const auto& light, int /*number*/) TESSERA_LAMBDA { irradiance.add(light); });

  for (std::size_t i = stratum.first; i < ground.environment.size(); i += stratum.step) {
    const EnvironmentSample& ray = ground.environment[i];
    irradiance.trace_shadow(DirectionalLight{ray.direction, {}}, broadcast(ray.direction),
                            ray.irradiance * static_cast<float>(stratum.step));
  }
  return min(irradiance.shadow(), 1.0f);
}

TESSERA_SIMD_END
