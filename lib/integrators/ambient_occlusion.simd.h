// The environment's shadows. They treat the environment as many directional lights, of which a sample traces some.
#pragma once

#include <limits>
#include <span>

#include "integrators/render_context.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/shadow_terminator.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// The sums of the directions that are open and of those that are blocked, each times its irradiance. The first is a
// bent normal. Both are linear in the rays and independent of the shading normal, so they can be filtered, and each
// pixel still shows its own normal map.
struct BentLight {
  // Returns the fraction of the irradiance on a surface that is not blocked.
  [[nodiscard]] TESSERA_INLINE Float ambient_occlusion(const Float3& normal) const {
    // A normal that faces away from both sums gets the ratio of their lengths.
    constexpr float least_cosine = 0.05f;
    const auto irradiance = [&](const Float3& sum)
                                TESSERA_LAMBDA { return max(dot(normal, sum), least_cosine * sqrt(dot(sum, sum))); };
    const Float arriving = irradiance(open);
    return select(is_empty(), 1.0f, arriving / (arriving + irradiance(blocked)));
  }

  [[nodiscard]] TESSERA_INLINE Mask is_empty() const { return ~(max_component(abs(open) + abs(blocked)) > 1e-18f); }

  Float3 open, blocked;
};

TESSERA_INLINE Float environment_visibility(const RenderContext& context, const ShadowOrigins& origins,
                                            const Float3& to_light, Mask active,
                                            Float reach = std::numeric_limits<float>::infinity()) {
  const Snapshot& snapshot = context.snapshot;
  const EnvironmentLight& environment = *snapshot.lighting.environment;
  const AmbientOcclusionFilter filter(snapshot.effects.refraction,
                                      environment.prefiltered->max_irradiance() * environment.strength / pi);
  const Float3 origin = origins.towards(to_light);
  context.stats.rays += count(active);
  return mean(transmittance(context.scene, {{origin, to_light}, 0.0f, reach, active}, filter));
}

// Traces every `step`-th of the `rays` from `first` on, if the surface faces it.
inline BentLight trace_environment(const RenderContext& context, std::span<const EnvironmentSample> rays, Int first,
                                   Int step, const ShadowOrigins& origins, const Float3& normal, Mask active) {
  const int size = static_cast<int>(rays.size());
  BentLight light{splat(0.0f), splat(0.0f)};
  for (Int i = first; any(active & (i < size)); i = i + step) {
    const Float4 ray = gather(rays.data(), Offsets(min(i, size - 1) << 2));
    const Mask reached = active & (i < size) & can_reach(xyz(ray), normal, origins.face, origins.terminator_offset);
    if (none(reached)) continue;
    const Float3 arriving = xyz(ray) * select(reached, ray.w, 0.0f);
    const Float visibility = environment_visibility(context, origins, xyz(ray), reached);
    light.open += arriving * visibility;
    light.blocked += arriving * (1.0f - visibility);
  }
  return light;
}

TESSERA_SIMD_END
