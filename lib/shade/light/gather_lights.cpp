#include "shade/light/gather_lights.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "core/angle.h"
#include "scene/environment_data.h"

namespace tessera {
namespace {

std::vector<int> emissive_instances(const SceneData& scene) {
  std::vector<int> numbers;
  for (std::size_t slot = 0; slot < scene.instances.end(); ++slot) {
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible || !scene.mesh_of(*instance).is_surface()) continue;
    const Material& material = scene.material_of(*instance).material;
    if (material.emissive != Color{} && !material.unlit) numbers.push_back(static_cast<int>(slot) + 1);
  }
  return numbers;
}

std::vector<LightId> active_lights(const SceneData& scene, const Settings& settings) {
  return settings.scene_lights ? scene.lights.ids() : std::vector<LightId>();
}

Environment environment_for(const SceneData& scene, const Settings& settings) {
  const bool has_lights = settings.scene_lights && scene.lights.size() > 0;
  return settings.environment.value_or(has_lights ? Environment::none() : Environment::studio());
}

// Returns the camera's azimuth in radians. Its right axis gives one even if it looks straight down.
double azimuth_of(const Camera& camera, const std::optional<Vec3>& up) {
  const Vec3 right = upright_axes(up.value_or(Vec3::UnitY())).transpose() * camera.pose().linear().col(0);
  return std::atan2(-right.z(), right.x());
}

Xyz to_world(const EnvironmentLight& environment, const Xyz& d) {
  const Xyz turned{d[0] * environment.cosine + d[2] * environment.sine, d[1],
                   d[2] * environment.cosine - d[0] * environment.sine};
  if (!environment.tilt) return turned;
  const auto dot = [&](const Xyzw& row) { return row[0] * turned[0] + row[1] * turned[1] + row[2] * turned[2]; };
  const Matrix<3>& rows = environment.tilt->to_world;
  return {dot(rows[0]), dot(rows[1]), dot(rows[2])};
}

std::optional<EnvironmentTilt> tilt_for(const std::optional<Vec3>& up) {
  if (!up || up->stableNormalized() == Vec3::UnitY()) return std::nullopt;
  const Eigen::Matrix3d axes = upright_axes(*up);
  EnvironmentTilt tilt{};
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column)
      tilt.to_world[row][column] = tilt.from_world[column][row] = static_cast<float>(axes(row, column));
  }
  return tilt;
}

EnvironmentLight environment_light_of(const EnvironmentData& data, const Environment& chosen,
                                      const Viewpoint& viewpoint, const Settings& settings) {
  const double angle = radians(chosen.rotation) +
                       (settings.environment_follows_camera ? azimuth_of(viewpoint.camera(), settings.up) : 0);
  return {&data.equirect(),
          &data.prefiltered(),
          settings.mode == Mode::path ? &data.distribution() : nullptr,
          chosen.strength,
          static_cast<float>(std::cos(angle)),
          static_cast<float>(std::sin(angle)),
          {},
          tilt_for(settings.up)};
}

Xyz strength(const Light& light) { return plain(Vec3(light.color.r, light.color.g, light.color.b) * light.intensity); }

DirectionalLight directional_light_of(const Light& light, const Xyz& position) {
  const Vec3 to_light = -light.direction.stableNormalized();
  DirectionalLight directional{plain(to_light), strength(light), 0, light.casts_shadows};
  directional.radius = static_cast<float>(std::tan(radians(light.angular_diameter) / 2));
  if (light.shadows_start_at_position)
    directional.shadow_plane = static_cast<float>(to_light.dot(Vec3(position[0], position[1], position[2])));
  return directional;
}

PunctualLight punctual_light_of(const Light& light, const Xyz& position) {
  PunctualLight punctual{position, light.range, {}, -1, strength(light), 1 / (light.range * light.range), 0, 1};
  punctual.casts_shadows = light.casts_shadows;
  punctual.radius = light.radius;
  if (const Attenuation& terms = light.attenuation; terms != Attenuation{})
    punctual.attenuation = {terms.constant, terms.linear, terms.quadratic};
  if (light.type == LightType::spot) {
    const double inner = std::cos(radians(light.inner_angle)), outer = std::cos(radians(light.outer_angle));
    // The cone's falloff has a minimum width, so that the scale is finite.
    const double scale = 1 / std::max(inner - outer, std::min(1e-3, 1 - outer) + 1e-7);
    punctual.axis = plain(light.direction.stableNormalized());
    punctual.outer_cosine = static_cast<float>(outer);
    punctual.cone_scale = static_cast<float>(scale);
    punctual.cone_offset = static_cast<float>(-outer * scale);
  }
  return punctual;
}

// Returns the illuminance in lux on a surface at `point` that faces the light. A spot light's cone is ignored.
double illuminance(const Light& light, const Vec3& point) {
  const double brightest = std::ranges::max(strength(light));
  if (light.type == LightType::directional) return brightest;
  const double distance = (light.position - point).norm();
  const auto [constant, linear, quadratic] = light.attenuation;
  return brightest * std::max(1 - std::pow(distance / light.range, 4), 0.0) /
         (constant + distance * (linear + distance * quadratic));
}

// Ambient occlusion is a ratio, so its weights are scaled to a sum of 1, which no strength can overflow.
std::vector<EnvironmentSample> occlusion_rays(EnvironmentLight environment, int count) {
  environment.strength = 1;
  std::vector<EnvironmentSample> rays = environment_samples(environment, count);
  double sum = 0;
  for (const EnvironmentSample& ray : rays) sum += ray.irradiance;
  for (EnvironmentSample& ray : rays) ray.irradiance = sum > 0 ? static_cast<float>(ray.irradiance / sum) : 0;
  return rays;
}

// Returns the illuminance on a surface that faces the lights other than the key light, or pi if there are none.
double typical_illuminance(const Scene& scene, const Settings& settings) {
  const SceneData& data = detail::Access::read(scene);
  const std::vector<LightId> lights = active_lights(data, settings);
  const bool has_punctual =
      std::ranges::any_of(lights, [&](LightId id) { return data.lights[id].type != LightType::directional; });
  const Bounds bounds = has_punctual ? scene.bounds() : Bounds(Vec3::Zero());
  if (bounds.isEmpty()) return std::numbers::pi;

  // If the environment is the only light, its strength is ignored here. Otherwise the exposure would cancel it.
  const Environment chosen = environment_for(data, settings);
  const EnvironmentData* environment = detail::Access::read(chosen);
  const double from_environment =
      environment == nullptr ? 0 : environment->prefiltered().max_irradiance() * (lights.empty() ? 1 : chosen.strength);
  const double from_ambient = std::numbers::pi * std::max({settings.ambient.r, settings.ambient.g, settings.ambient.b});

  // Punctual lights are metered on a grid of points. The median ignores the few points that are very close to a light.
  const int side = has_punctual ? 4 : 1;
  std::vector<double> levels;
  for (int i = 0; i < side * side * side; ++i) {
    const Eigen::Array3i cell(i % side, i / side % side, i / (side * side));
    const Vec3 point = bounds.min().array() + bounds.sizes().array() * (cell.cast<double>() + 0.5) / side;
    double lux = from_environment + from_ambient;
    for (const LightId id : lights) lux += illuminance(data.lights[id], point);
    if (lux > 0 && std::isfinite(lux)) levels.push_back(lux);
  }
  if (levels.empty()) return std::numbers::pi;
  std::ranges::sort(levels);
  return levels[levels.size() / 2];
}

// The key light's illuminance, as a fraction of that from the other lights.
constexpr double key_light_share = 0.6;

DirectionalLight key_light_for(const Camera& camera, double others) {
  return directional_light_of({.intensity = static_cast<float>(std::min(key_light_share * others, 1e18)),
                               .direction = camera.pose().linear() * Vec3(0.55, -0.6, -0.6),
                               .angular_diameter = 25},
                              {});
}

}  // namespace

std::vector<EnvironmentSample> environment_samples(const EnvironmentLight& environment, int count) {
  std::vector<EnvironmentSample> rays = environment.prefiltered->rays(count);
  for (EnvironmentSample& ray : rays)
    ray = {to_world(environment, ray.direction), ray.irradiance * environment.strength};
  return rays;
}

Lighting gather_lighting(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings) {
  const SceneData& contents = detail::Access::read(scene);
  Lighting lighting{};
  lighting.unlit = settings.shading == Shading::unlit;
  const Environment chosen = environment_for(contents, settings);
  const EnvironmentData* data = detail::Access::read(chosen);
  if (data != nullptr && (!lighting.unlit || settings.background.shows_environment)) {
    lighting.environment = environment_light_of(*data, chosen, viewpoint, settings);
    if (settings.shadows && (settings.mode == Mode::hybrid || settings.mode == Mode::ray)) {
      EnvironmentLight& environment = *lighting.environment;
      environment.rays = occlusion_rays(environment, settings.environment_rays);
      environment.interleaved_rays =
          occlusion_rays(environment, interleaved_pattern(settings).directions_for(interleaved_ray_count(settings)));
    }
  }
  if (lighting.unlit) return lighting;

  if (const Color& ambient = settings.ambient; ambient != Color{})
    lighting.ambient =
        Xyz{std::min(ambient.r, max_radiance), std::min(ambient.g, max_radiance), std::min(ambient.b, max_radiance)};
  for (const LightId id : active_lights(contents, settings)) {
    const Light& light = contents.lights[id];
    switch (light.type) {
      case LightType::directional:
        lighting.lights.add(directional_light_of(light, viewpoint.locate(light.position)));
        break;
      case LightType::point:
      case LightType::spot:
        lighting.lights.add(punctual_light_of(light, viewpoint.locate(light.position)));
        break;
    }
  }
  if (settings.key_light) lighting.lights.add(key_light_for(viewpoint.camera(), typical_illuminance(scene, settings)));
  if (settings.mode == Mode::path) {
    lighting.scene_lights = lighting.lights;
    lighting.emissive_instances = emissive_instances(contents);
  }
  if (!lighting.environment) return lighting;
  for (const DirectionalLight& sun : data->prefiltered().suns()) {
    const Vec3 irradiance = Eigen::Vector3f(sun.irradiance.data()).cast<double>() * chosen.strength;
    lighting.lights.add(
        DirectionalLight{to_world(*lighting.environment, sun.to_light), plain(irradiance), sun.alpha2_offset});
  }
  return lighting;
}

std::optional<EnvironmentLight> gather_skybox(const Viewpoint& viewpoint, const Settings& settings) {
  const EnvironmentData* data = settings.skybox ? detail::Access::read(*settings.skybox) : nullptr;
  if (data == nullptr || !settings.background.shows_environment) return std::nullopt;
  return environment_light_of(*data, *settings.skybox, viewpoint, settings);
}

// The key light and the others do not come from one direction, so only a part of it adds to their brightest side.
float automatic_exposure(const Scene& scene, const Settings& settings) {
  const double lux = typical_illuminance(scene, settings) * (settings.key_light ? 1 + 0.6 * key_light_share : 1);
  return static_cast<float>(std::min(std::numbers::pi / lux, 1e18));
}

}  // namespace tessera
