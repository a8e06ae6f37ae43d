#include "integrators/path/escaped_rays.simd.h"

#include <cmath>
#include <numbers>

#include "integrators/shadow_catcher.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_sampler.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void see_background(const Wave& wave, const Paths& paths, Mask active) {
  const Snapshot& snapshot = wave.context.snapshot;
  Float3 seen = clamp_radiance(paths.throughput);
  if (snapshot.background.shows_environment) {
    const EnvironmentLight& map = snapshot.shown_environment();
    active &= is_finite(paths.rays.direction.x);
    seen = wave.limited(seen * environment_radiance(map, equirect_uv(map, paths.rays.direction)), wave.bounce);
  }
  scatter_set(with(seen, wave.bounce == 0 ? 1.0f : 0.0f), paths.slot, active, wave.samples.background);
  if (!snapshot.background.ground) return;
  const GroundPoints points(*snapshot.background.ground, paths.rays, active);
  scatter_set(with(points.position, 1.0f), paths.slot, points.active, wave.samples.on_ground);
}

void see_environment(const Wave& wave, const Paths& paths, Mask active) {
  const Lighting& lighting = wave.context.snapshot.lighting;
  // Ambient light is uniform, so sampling the BSDF alone is ideal for it.
  Float3 radiance = broadcast(lighting.ambient.value_or(Xyz{}));
  if (lighting.environment) {
    const Float2 uv = equirect_uv(*lighting.environment, paths.rays.direction);
    const Float light_pdf = LightSampler(wave.lights, paths.regions()).pdf(*lighting.environment, uv);
    radiance += environment_radiance(*lighting.environment, uv) *
                select(paths.pdf > 0.0f, power_heuristic(paths.pdf, light_pdf), 1.0f);
  }
  wave.add_scattered(paths.throughput * radiance, wave.bounce, paths.slot, active);
}

// Returns the environment directions that one sample traces from the ground. All pixels share them, which makes the
// packets coherent. More `rays_per_path` cost time, and smooth the shadow of a frame with few samples.
EnvironmentStratum environment_stratum(const ShadowCatcher& ground, int sample) {
  constexpr int rays_per_path = 6;
  const int step = static_cast<int>(ground.environment.size()) / rays_per_path + 1;
  return {static_cast<int>(std::fmod(sample * std::numbers::phi, 1.0) * step), step};
}

}  // namespace

void handle_escaped_rays(const Wave& wave, const Paths& paths, Mask missed) {
  const Mask background = missed & paths.has(Paths::sees_background), lit = missed & ~background;
  if (any(background)) see_background(wave, paths, background);
  const Lighting& lighting = wave.context.snapshot.lighting;
  if (any(lit) && (lighting.environment || lighting.ambient)) see_environment(wave, paths, lit);
}

void shade_ground(const Wave& wave) {
  const RenderContext& context = wave.context;
  const ShadowCatcher& ground = *context.snapshot.background.ground;
  for (int sample = 0; sample < wave.task.count; ++sample) {
    const EnvironmentStratum stratum = environment_stratum(ground, wave.task.first + sample);
    for (int pixel = 0; pixel < block_pixels; pixel += lanes) {
      const Int slot = wave.slots_of(pixel, sample);
      const Offsets offsets(slot << 2);
      const Float4 point = gather(wave.samples.on_ground.data(), offsets);
      const GroundPoints points(xyz(point), point.w > 0.0f);
      if (none(points.active)) continue;
      const Float lights = ground.has_soft_lights ? trace_ground_soft_lights(
                                                        context, points, wave.random_for(slot, 0).pair(for_light_size))
                                                  : 0.0f;
      const Float shadow =
          shadow_strength(context.snapshot, wave.column_of(slot), wave.row_of(slot)) *
          ground_shadow(context, points, {trace_ground_environment(context, points, stratum).blocked, lights});
      const Float4 seen = gather(wave.samples.background.data(), offsets);
      scatter_set(with(xyz(seen) * (1.0f - shadow), seen.w), slot, shadow > 0.0f, wave.samples.background);
    }
  }
}

TESSERA_SIMD_END
