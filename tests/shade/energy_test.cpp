#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// The mean radiance of a plane that is seen at an angle.
Vec3 seen_at(double angle, const Material& material, Scene scene, const Settings& settings, Renderer& renderer) {
  add_square(scene, material, placed(Vec3::Zero(), Vec3::Constant(10)));
  const Camera camera =
      Camera::orthographic(look_at(Vec3(0, std::sin(angle), std::cos(angle)) * 20, Vec3::Zero()), 0.1);
  return mean_of(renderer.render(scene, camera, settings).linear);
}

Settings furnace(Mode mode) {
  Settings settings = plain_settings({8, 8});
  settings.mode = mode;
  settings.environment = white_sky();
  settings.background = Background::environment();
  settings.environment_rays = 16;
  return settings;
}

double distance_from_white(const Vec3& color) { return (color - Vec3::Ones()).cwiseAbs().maxCoeff(); }

TEST_CASE("a white furnace stays white for every roughness, metal or not, in every mode") {
  for (int i = 0; i < 18; ++i) {
    const int tenths = i / 3 * 2;
    const Material material{.metallic = 0.5f * static_cast<float>(i % 3),
                            .roughness = 0.1f * static_cast<float>(tenths)};
    for (const Mode mode : all_modes) {
      for (const double angle : {0.0, 1.3}) {
        INFO(i, " in mode ", static_cast<int>(mode), " at ", angle);
        FOR_EACH_WIDTH CHECK(distance_from_white(seen_at(angle, material, {}, furnace(mode), renderer)) <
                             (mode == Mode::path ? 0.02 : 0.003));
      }
    }
  }
}

TEST_CASE("layers and glass neither gain nor lose light in the furnace") {
  const std::array materials{Material{.clearcoat = 1},
                             Material{.metallic = 1, .clearcoat = 0.7f, .clearcoat_roughness = 0.6f},
                             Material{.sheen_color = {1, 1, 1}, .sheen_roughness = 0.5f},
                             Material{.ior = 2.4f, .specular = 0.6f},
                             Material{.roughness = 0.3f, .transmission = 1},
                             Material{.metallic = 1, .roughness = 0.3f, .anisotropy = 0.5f}};
  for (const Material& material : materials) {
    for (const Mode mode : all_modes) {
      INFO((&material - materials.data()), " in mode ", static_cast<int>(mode));
      FOR_EACH_WIDTH CHECK(distance_from_white(seen_at(0.8, material, {}, furnace(mode), renderer)) < 0.025);
    }
  }
}

TEST_CASE("a dome of directional lights is a white furnace too") {
  constexpr int count = 2000;
  Scene dome;
  for (int i = 0; i < count; ++i) {
    const double height = (i + 0.5) / count, around = 2 * std::numbers::pi * std::numbers::phi * i,
                 radius = std::sqrt(1 - height * height);
    dome.add(Light{.intensity = 2 * std::numbers::pi_v<float> / count,
                   .direction = -Vec3(radius * std::cos(around), radius * std::sin(around), height)});
  }
  for (const Material& material :
       {Material{}, Material{.metallic = 1, .roughness = 1}, Material{.metallic = 0.5f, .roughness = 0.7f},
        Material{.clearcoat = 1, .clearcoat_roughness = 0.5f, .sheen_color = {1, 1, 1}, .sheen_roughness = 0.6f}}) {
    FOR_EACH_WIDTH CHECK(distance_from_white(seen_at(0.9, material, dome, plain_settings({1, 1}), renderer)) < 0.01);
  }
}

}  // namespace
}  // namespace tessera::test
