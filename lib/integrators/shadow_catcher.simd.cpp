#include "integrators/shadow_catcher.simd.h"

#include "shade/any_hit_filters.simd.h"
#include "shade/light/light_types.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Calls `visit(light, irradiance)` for each light.
TESSERA_INLINE void for_each_light_on(const Snapshot& snapshot, const GroundPoints& points, const auto& visit) {
  for_each_light(snapshot.lighting.lights, [&](const auto& light, int /*number*/) TESSERA_LAMBDA {
    const auto [to_light, irradiance] = incident_light(light, points.position);
    visit(light, mean(irradiance) * max(dot(to_light, broadcast(snapshot.background.ground->up)), 0.0f));
  });
}

}  // namespace

// Most rays miss the scene's bounding box, and are not traced.
Float trace_ground_rays(const RenderContext& context, Segments segments, bool glass_is_clear) {
  const ShadowCatcher& ground = *context.snapshot.background.ground;
  segments.active &= meets_box(segments, ground.center, ground.half_size);
  if (none(segments.active)) return 0.0f;
  context.stats.rays += count(segments.active);
  return 1.0f - mean(transmittance(context.scene, segments, ShadowFilter(glass_is_clear)));
}

GroundOcclusion trace_ground_environment(const RenderContext& context, const GroundPoints& points,
                                         EnvironmentStratum stratum) {
  const ShadowCatcher& ground = *context.snapshot.background.ground;
  GroundOcclusion sums{0.0f, 0.0f};
  for (std::size_t i = stratum.first; i < ground.environment.size(); i += stratum.step) {
    const EnvironmentSample& ray = ground.environment[i];
    const float weight = ray.irradiance / ground.environment_irradiance * static_cast<float>(stratum.step);
    sums.traced += weight;
    Segments segments = unbounded_rays(points.position, broadcast(ray.direction), points.active);
    if (ground.contact_range > 0) segments.end = ground.contact_range;
    // Glass blocks a third of a contact shadow's rays. Without any shadow, it would seem to float.
    sums.blocked += weight * trace_ground_rays(context, segments, ground.contact_range == 0 || i % 3 != 0);
  }
  return sums;
}

Float trace_ground_soft_lights(const RenderContext& context, const GroundPoints& points, const Float2& on_light) {
  Float total = 0.0f, blocked = 0.0f;
  for_each_light_on(context.snapshot, points, [&](const auto& light, Float irradiance) TESSERA_LAMBDA {
    if (!has_soft_shadows(light)) return;
    total += irradiance;
    blocked += irradiance * trace_ground_rays(context, shadow_segments(light, points.position, on_light,
                                                                       points.active & (irradiance > 0.0f)));
  });
  return select(points.active & (blocked > 0.0f), blocked / total, 0.0f);
}

Float ground_shadow(const RenderContext& context, const GroundPoints& points, const SoftShadows& soft) {
  const ShadowCatcher& ground = *context.snapshot.background.ground;
  // Only half of the sky is hidden at the foot of a wall. A contact shadow squares the visibility, to be darker there.
  const Float environment = ground.contact_range == 0 ? soft.environment : 1.0f - square(1.0f - soft.environment);
  Float total = ground.environment_irradiance + ground.ambient_irradiance,
        blocked = environment * ground.environment_irradiance;
  for_each_light_on(context.snapshot, points, [&](const auto& light, Float irradiance) TESSERA_LAMBDA {
    total += irradiance;
    blocked += irradiance * (has_soft_shadows(light)
                                 ? soft.lights
                                 : trace_ground_rays(context, shadow_segments(light, points.position,
                                                                              points.active & (irradiance > 0.0f))));
  });
  return select(points.active & (blocked > 1e-6f * total), min(blocked / total, 1.0f), 0.0f);
}

TESSERA_SIMD_END
