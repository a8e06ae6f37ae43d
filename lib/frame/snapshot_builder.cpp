#include "frame/snapshot_builder.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "shade/light/area_lights.h"
#include "shade/light/gather_lights.h"

namespace tessera {
namespace {

Effects effects_for(SceneFeatures features, const Lighting& lighting, const Settings& settings,
                    const FrameOutput& output) {
  Effects effects{.paths = settings.mode == Mode::path,
                  .blending = features.blending,
                  .texture_anisotropy = settings.texture_anisotropy,
                  .exposure = output.exposure};
  if (lighting.unlit) return effects;
  effects.glass = features.glass;
  if (settings.mode == Mode::raster || effects.paths) return effects;
  effects.shadows = settings.shadows && !(lighting.directional.empty() && lighting.punctual.empty());
  effects.environment_shadows = lighting.environment && !lighting.environment->rays.empty();
  effects.reflections = settings.reflections && settings.bounces > 0;
  effects.glass = effects.refraction = effects.glass && settings.bounces > 0;
  effects.bounces = effects.bounce() ? settings.bounces : 0;
  return effects;
}

double lowest_vertex(const SceneData& scene, const Vec3& up) {
  double lowest = std::numeric_limits<double>::infinity();
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    const Vertices& vertices = scene.mesh_of(instance).vertices();
    const Transform placement = scene.placement(instance);
    const Bounds box = transformed(vertices.box(), placement);
    if (!instance.visible || box.isEmpty() || up.dot(box.center()) - up.cwiseAbs().dot(box.sizes()) / 2 >= lowest)
      continue;
    const Vec3 own_up = placement.linear().transpose() * up;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      const double height =
          own_up.dot(Eigen::Vector3f(vertices.position(i).data()).cast<double>()) + up.dot(placement.translation());
      if (std::isfinite(height)) lowest = std::min(lowest, height);
    }
  }
  return lowest;
}

std::optional<ShadowCatcher> ground_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings,
                                        const Lighting& lighting) {
  // Steps show more on a plain ground than on a model, and its rays are cheaper.
  constexpr int more_rays = 4, fewest_rays = 128, path_rays = 4096;
  if (!settings.ground || lighting.unlit) return std::nullopt;
  const Bounds bounds = scene.bounds();
  if (bounds.isEmpty()) return std::nullopt;
  const Vec3 up = settings.ground->up.stableNormalized();
  const double height =
      settings.ground->height ? *settings.ground->height : lowest_vertex(detail::Access::read(scene), up);
  const double radius = 0.501 * bounds.diagonal().norm(),
               clearance = 1e-5 * (radius + (bounds.center() - viewpoint.eye()).norm());
  ShadowCatcher ground{plain(up),
                       static_cast<float>(height - clearance - up.dot(viewpoint.eye())),
                       viewpoint.locate(bounds.center()),
                       static_cast<float>(radius),
                       {},
                       0};
  if (!lighting.environment) return ground;
  for (const EnvironmentSample& ray : environment_samples(
           *lighting.environment,
           settings.mode == Mode::path ? path_rays : std::max(more_rays * settings.environment_rays, fewest_rays))) {
    const float irradiance = ray.irradiance * Eigen::Vector3f(ray.direction.data()).dot(up.cast<float>());
    if (irradiance <= 0) continue;
    ground.environment.push_back({ray.direction, irradiance});
    ground.environment_irradiance += irradiance;
  }
  return ground;
}

Lens lens_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings) {
  if (!settings.depth_of_field) return {};
  const auto& [aperture, focus] = *settings.depth_of_field;
  if (focus) return {static_cast<float>(aperture / 2), static_cast<float>(*focus)};
  const Bounds bounds = scene.bounds();
  if (bounds.isEmpty()) return {};
  // A camera within the scene may have its centre beside or behind it.
  const double depth =
      Eigen::Vector3f(viewpoint.view(1).axis.data()).cast<double>().dot(bounds.center() - viewpoint.eye());
  return {static_cast<float>(aperture / 2),
          static_cast<float>(std::max({depth, 0.1 * bounds.diagonal().norm(), 1e-18}))};
}

}  // namespace

float exposure_for(const Scene& scene, const Settings& settings) {
  if (settings.exposure) return *settings.exposure;
  return settings.tone_map == ToneMap::none ? 1 : automatic_exposure(scene, settings);
}

void choose_effects(const Scene& scene, SceneFeatures features, const Viewpoint& viewpoint, const Settings& settings,
                    const FrameOutput& output, Snapshot& snapshot) {
  snapshot.effects = {.texture_anisotropy = settings.texture_anisotropy};
  snapshot.background = {};
  snapshot.lens = {};
  if (!output.wants_color()) return;
  const SceneData& data = detail::Access::read(scene);
  Lighting& lighting = snapshot.lighting;
  gather_lighting(data, viewpoint, settings, lighting);
  lighting.area_lights = settings.mode == Mode::path ? gather_area_lights(data) : AreaLights{};
  snapshot.effects = effects_for(features, lighting, settings, output);
  snapshot.background = {settings.background.shows_environment && lighting.environment,
                         ground_for(scene, viewpoint, settings, lighting)};
  snapshot.lens = lens_for(scene, viewpoint, settings);
}

}  // namespace tessera
