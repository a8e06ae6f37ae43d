#include "frame/snapshot_builder.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "core/interrupt.h"
#include "post/frame_output.h"
#include "shade/light/gather_lights.h"

namespace tessera {
namespace {

double lowest_vertex(const SceneData& scene, const Vec3& up) {
  double lowest = std::numeric_limits<double>::infinity();
  std::size_t steps = 0;
  for (const InstanceId id : scene.instances.ids()) {
    check_interrupt(steps++);
    const Instance& instance = scene.instances[id];
    if (!instance.visible) continue;
    const Vertices& vertices = scene.mesh_of(instance).vertices();
    const DrawnVertices& drawn = scene.mesh_of(instance).drawn_vertices();
    const Transform placement = scene.placement(instance);
    const Bounds box = drawn_bounds(scene.mesh_of(instance), placement);
    if (box.isEmpty() || up.dot(box.center()) - up.cwiseAbs().dot(box.sizes()) / 2 >= lowest) continue;
    const Vec3 own_up = placement.linear().transpose() * up;
    for (std::size_t i = 0; i < vertices.size(); ++i) {
      check_interrupt(steps++);
      const double height =
          own_up.dot(Eigen::Vector3f(vertices.position(i).data()).cast<double>()) + up.dot(placement.translation());
      if (drawn.contains(i) && std::isfinite(height)) lowest = std::min(lowest, height);
    }
  }
  return lowest;
}

Vec3 ground_normal(const Ground& ground, const std::optional<Vec3>& world_up) {
  const bool follows_world = world_up && ground.up.stableNormalized() == Ground().up;
  return (follows_world ? *world_up : ground.up).stableNormalized();
}

// The path tracer occludes ambient light, so it gets directions of equal irradiance, on a Fibonacci spiral.
void add_ambient_rays(float irradiance, const Vec3& up, int rays, ShadowCatcher& ground) {
  ground.environment_irradiance += irradiance;
  const Vec3 across = up.unitOrthogonal();
  for (int i = 0; i < rays; ++i) {
    const double sine2 = (i + 0.5) / rays;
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
  const int rays = std::max(settings.environment_rays, fewest_rays);
  return std::max(InterleavedPattern::of(settings.environment_rays, settings.size).directions_for(2 * rays), 4 * rays);
}

std::optional<ShadowCatcher> ground_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings,
                                        const Lighting& lighting) {
  if (!settings.ground || lighting.unlit) return std::nullopt;
  const Bounds bounds = scene.bounds();
  if (bounds.isEmpty()) return std::nullopt;
  const Vec3 up = ground_normal(*settings.ground, settings.up);
  const double height =
      settings.ground->height ? *settings.ground->height : lowest_vertex(detail::Access::read(scene), up);
  const double radius = 0.501 * bounds.diagonal().norm(),
               clearance = 1e-5 * (radius + (bounds.center() - viewpoint.eye()).norm());
  ShadowCatcher ground{plain(up),
                       static_cast<float>(height - clearance - up.dot(viewpoint.eye())),
                       viewpoint.locate(bounds.center()),
                       plain(Vec3(bounds.sizes().array() / 2 + 1e-3 * radius + clearance)),
                       {},
                       0,
                       0};
  if (lighting.ambient) {
    const float irradiance = std::numbers::pi_v<float> * Eigen::Vector3f(lighting.ambient->data()).mean();
    if (settings.mode == Mode::path) {
      add_ambient_rays(irradiance, up, ground_rays(settings), ground);
    } else {
      ground.ambient_irradiance = irradiance;
    }
  }
  ground.has_soft_lights = lighting.lights.casts_soft_shadows();
  if (!lighting.environment) return ground;
  for (const EnvironmentSample& ray : environment_samples(*lighting.environment, ground_rays(settings))) {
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
  // If the camera is inside the scene, the scene's centre may lie beside or behind it.
  const double depth = viewpoint.camera().project(bounds.center(), viewpoint.full_size()).depth;
  return {static_cast<float>(aperture / 2),
          static_cast<float>(std::max({depth, 0.1 * bounds.diagonal().norm(), 1e-18}))};
}

float exposure_for(const Scene& scene, const Settings& settings) {
  if (settings.exposure) return *settings.exposure;
  const bool compresses = settings.tone_map == ToneMap::neutral || settings.tone_map == ToneMap::aces;
  return compresses ? automatic_exposure(scene, settings) : 1;
}

// The LOD bias of a reduced-resolution frame recovers a part of the texture detail that the frame would lose.
// Recovering all of it would add more aliasing than detail.
float lod_bias_for(Size size, Size full_size) {
  constexpr float recovered = 0.6f;
  return recovered * std::log2(static_cast<float>(full_size.height) / static_cast<float>(size.height));
}

}  // namespace

Appearance gather_appearance(const Request& request, const Viewpoint& viewpoint) {
  if (!FrameOutput::wants_color(request.targets)) return {};
  const Settings& settings = request.settings;
  Lighting lighting = gather_lighting(detail::Access::read(request.scene), viewpoint, settings);
  std::optional<EnvironmentLight> skybox = gather_skybox(settings);
  const bool has_map = settings.skybox ? skybox.has_value() : lighting.environment.has_value();
  SceneBackground background{settings.background.shows_environment && has_map,
                             ground_for(request.scene, viewpoint, settings, lighting), std::move(skybox)};
  return {std::move(lighting), std::move(background), lens_for(request.scene, viewpoint, settings)};
}

Snapshot take_snapshot(const Request& request, const FramePlan& plan, const Viewpoint& viewpoint,
                       const InstanceBvh& bvh, const TracedScene& traced, Appearance appearance) {
  const Settings& settings = request.settings;
  ViewConstants view = bvh.fit_view(detail::Access::read(request.scene), viewpoint, plan.msaa);
  view.window = plan.visible_window;
  view.has_center_samples = plan.aovs || plan.interleaving;
  if (plan.lod) view.lod_pixels = settings.lod;
  if (bvh.root().features.points_or_lines) view.point_line_sizes = {settings.point_size, settings.line_width};

  Effects effects = plan.effects;
  effects.texture_anisotropy = settings.texture_anisotropy;
  effects.lod_bias = lod_bias_for(settings.size, viewpoint.full_size());
  effects.exposure = plan.color == ColorPass::none ? 1 : exposure_for(request.scene, settings);
  effects.eye_distance = Eigen::Vector3f(traced.eye.data()).cwiseAbs().maxCoeff();

  const Vec3 eye = viewpoint.eye();
  return {std::move(appearance),
          view,
          {eye.x(), eye.y(), eye.z()},
          effects,
          request.targets.motion.empty()
              ? PreviousFrame{}
              : find_previous_draws(detail::Access::read(request.scene), request.previous, settings.size)};
}

}  // namespace tessera
