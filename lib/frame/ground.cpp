// Places the shadow catcher, and chooses the directions of its shadow rays.
#include "frame/ground.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "scene/bulk.h"
#include "shade/light/gather_lights.h"

namespace tessera {
namespace {

// The longest rays of a contact shadow, as a fraction of the diagonal of the model's bounds.
constexpr double contact_range = 0.28;

// A contact shadow fades out over this fraction of the frame's shorter side.
constexpr float contact_fade = 0.13f;

double lowest_vertex(const SceneData& scene, const Vec3& up, const Bounds& within) {
  double lowest = std::numeric_limits<double>::infinity();
  for (const InstanceId id : scene.instances.ids()) {
    check_interrupt(id.number());
    const Instance& instance = scene.instances[id];
    if (!instance.visible) continue;
    const Bounds box = drawn_bounds(scene.mesh_of(instance), scene.placement(instance));
    if (box.isEmpty() || up.dot(box.center()) - up.cwiseAbs().dot(box.sizes()) / 2 >= lowest) continue;
    for_each_vertex(scene, instance, within, [&](const Vec3& point) { lowest = std::min(lowest, up.dot(point)); });
  }
  return lowest;
}

Vec3 ground_normal(const Ground& ground, const std::optional<Vec3>& world_up) {
  const bool follows_world = world_up && ground.up.stableNormalized() == Ground().up;
  return (follows_world ? *world_up : ground.up).stableNormalized();
}

// Adds directions of equal irradiance under a uniform sky, on a Fibonacci spiral. `max_sine2` bounds the squared sine
// of their angle from `up`.
void add_uniform_rays(float irradiance, const Vec3& up, int rays, double max_sine2, ShadowCatcher& ground) {
  ground.environment_irradiance += irradiance;
  const Vec3 across = up.unitOrthogonal();
  for (int i = 0; i < rays; ++i) {
    const double sine2 = max_sine2 * (i + 0.5) / rays;
    const Vec3 outward = Eigen::AngleAxisd(2 * std::numbers::pi * std::numbers::phi * i, up) * across;
    ground.environment.push_back(
        {plain(outward * std::sqrt(sine2) + up * std::sqrt(1 - sine2)), irradiance / static_cast<float>(rays)});
  }
}

// Returns the number of directions towards the environment. Banding shows more on a plain shadow catcher than on a
// model, and many of its rays miss the scene's bounds, so it gets more than a surface.
int ground_rays(const Settings& settings) {
  constexpr int fewest_rays = 32, path_rays = 4096;
  if (settings.mode == Mode::path) return path_rays;
  const int rays = std::max(interleaved_ray_count(settings), fewest_rays);
  const int per_cell = settings.ground->contact ? rays : 2 * rays;  // The rays of a contact shadow lie close together.
  return std::max(interleaved_pattern(settings).directions_for(per_cell), 4 * rays);
}

// The path tracer occludes ambient light, so it needs rays for that too.
void add_ambient_light(const Xyz& radiance, const Settings& settings, const Vec3& up, ShadowCatcher& ground) {
  const float irradiance = std::numbers::pi_v<float> * Eigen::Vector3f(radiance.data()).mean();
  if (settings.mode == Mode::path) return add_uniform_rays(irradiance, up, ground_rays(settings), 1, ground);
  ground.ambient_irradiance = irradiance;
}

void add_environment_light(const EnvironmentLight& environment, int rays, const Vec3& up, ShadowCatcher& ground) {
  for (const EnvironmentSample& ray : environment_samples(environment, rays)) {
    const float irradiance = ray.irradiance * Eigen::Vector3f(ray.direction.data()).dot(up.cast<float>());
    if (irradiance <= 0) continue;
    ground.environment.push_back({ray.direction, irradiance});
    ground.environment_irradiance += irradiance;
  }
}

// Replaces the directions of all indirect light by those of ambient occlusion, whose rays end at `range`.
void make_contact_shadow(const Vec3& up, int rays, double range, Size frame, ShadowCatcher& ground) {
  constexpr double max_sine2 = 0.6;  // Flatter rays would spread a faint shadow far over the picture.
  const float irradiance = std::max(ground.environment_irradiance + ground.ambient_irradiance, 1e-12f);
  ground.environment.clear();
  ground.environment_irradiance = ground.ambient_irradiance = 0;
  add_uniform_rays(irradiance, up, rays, max_sine2, ground);
  ground.contact_range = static_cast<float>(range);
  ground.fade_pixels = contact_fade * static_cast<float>(std::min(frame.width, frame.height));
}

}  // namespace

std::optional<ShadowCatcher> ground_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings,
                                        const Lighting& lighting) {
  if (!settings.ground || lighting.unlit) return std::nullopt;
  const Ground& wanted = *settings.ground;
  const Bounds bounds = wanted.contact ? bulk_bounds(scene) : scene.bounds();
  if (bounds.isEmpty()) return std::nullopt;
  const Vec3 up = ground_normal(wanted, settings.up);
  const double height =
      wanted.height ? *wanted.height : lowest_vertex(detail::Access::read(scene), up, with_tolerance(bounds));
  const double radius = 0.501 * bounds.diagonal().norm(),
               clearance = 1e-5 * (radius + (bounds.center() - viewpoint.eye()).norm());
  ShadowCatcher ground{.up = plain(up),
                       .height = static_cast<float>(height - clearance - up.dot(viewpoint.eye())),
                       .center = viewpoint.locate(bounds.center()),
                       .half_size = plain(Vec3(bounds.sizes().array() / 2 + 1e-3 * radius + clearance)),
                       .has_soft_lights = lighting.lights.casts_soft_shadows(),
                       .strength = wanted.strength};
  if (lighting.ambient) add_ambient_light(*lighting.ambient, settings, up, ground);
  if (lighting.environment) add_environment_light(*lighting.environment, ground_rays(settings), up, ground);
  if (wanted.contact)
    make_contact_shadow(up, ground_rays(settings), contact_range * bounds.diagonal().norm(), settings.size, ground);
  return ground;
}

}  // namespace tessera
