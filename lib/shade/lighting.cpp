#include "shade/lighting.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "core/angle.h"

namespace tessera {
namespace {

// With the soft light, these three bring the brightest side of a white object to about 1.
void add_studio_suns(std::vector<Sun>& suns) {
  const auto add = [&](const Vec3& to_light, float lux) {
    suns.push_back({plain(to_light.normalized()), {lux, lux, lux}});
  };
  add({-0.35, 0.75, 0.65}, 1.7f);  // key
  add({0.9, 0.2, 0.3}, 0.6f);      // fill
  add({-0.2, 0.45, -0.9}, 0.9f);   // rim
}

bool has_studio(const SceneData& scene, const Settings& settings) {
  return settings.environment ? *settings.environment == Environment::studio() : scene.lights.size() == 0;
}

Xyz strength(const Light& light) { return plain(Vec3(light.color.r, light.color.g, light.color.b) * light.intensity); }

Lamp lamp_of(const Light& light, const Xyz& position) {
  Lamp lamp{position, light.range, {}, -1, strength(light), 1 / (light.range * light.range), 0, 1};
  if (light.type == LightType::spot) {
    const double inner = std::cos(radians(light.inner_angle)), outer = std::cos(radians(light.outer_angle));
    const double scale = 1 / std::max(inner - outer, std::min(1e-3, 1 - outer) + 1e-7);  // no edge is quite hard
    lamp.axis = plain(light.direction.stableNormalized());
    lamp.outer_cosine = static_cast<float>(outer);
    lamp.cone_scale = static_cast<float>(scale);
    lamp.cone_offset = static_cast<float>(-outer * scale);
  }
  return lamp;
}

// The lux that a surface at `point` gets if it faces the light. A spot counts as if it were aimed there.
double illuminance(const Light& light, const Vec3& point) {
  const double brightest = std::ranges::max(strength(light));
  if (light.type == LightType::directional) return brightest;
  const double distance = (light.position - point).norm();
  return brightest * std::max(1 - std::pow(distance / light.range, 4), 0.0) / (distance * distance);
}

}  // namespace

void gather_lighting(const SceneData& scene, const Viewpoint& viewpoint, const Settings& settings, Lighting& lighting) {
  lighting.suns.clear();
  lighting.lamps.clear();
  lighting.unlit = settings.shading == Shading::unlit;
  lighting.sky = has_studio(scene, settings);
  if (lighting.unlit) return;
  if (lighting.sky) add_studio_suns(lighting.suns);
  for (std::size_t slot = 0; slot < scene.lights.end(); ++slot) {
    const Light* light = scene.lights.at(slot);
    if (light == nullptr) continue;
    if (light->type == LightType::directional) {
      lighting.suns.push_back({plain(-light->direction.stableNormalized()), strength(*light)});
    } else {
      lighting.lamps.push_back(lamp_of(*light, viewpoint.locate(light->position)));
    }
  }
}

float automatic_exposure(const Scene& scene, const Settings& settings) {
  const SceneData& data = detail::Access::read(scene);
  const std::vector<LightId> lights = scene.lights();
  const bool has_lamps =
      std::ranges::any_of(lights, [&](LightId id) { return data.lights[id].type != LightType::directional; });
  const Bounds bounds = has_lamps ? scene.bounds() : Bounds(Vec3::Zero());
  if (bounds.isEmpty()) return 1;

  // Lamps are judged at a grid of points. The median ignores the few that lie right beside one.
  const int side = has_lamps ? 4 : 1;
  std::vector<double> levels;
  for (int i = 0; i < side * side * side; ++i) {
    const Eigen::Array3i cell(i % side, i / side % side, i / (side * side));
    const Vec3 point = bounds.min().array() + bounds.sizes().array() * (cell.cast<double>() + 0.5) / side;
    double lux = has_studio(data, settings) ? std::numbers::pi : 0;
    for (const LightId id : lights) lux += illuminance(data.lights[id], point);
    if (lux > 0 && std::isfinite(lux)) levels.push_back(lux);
  }
  if (levels.empty()) return 1;
  std::ranges::sort(levels);
  return static_cast<float>(std::min(std::numbers::pi / levels[levels.size() / 2], 1e18));
}

}  // namespace tessera
