#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Color ambient_light{0.5f, 0.25f, 1};

Settings ambient_settings(Mode mode) {
  Settings settings = traced_settings(mode, {16, 16});
  settings.ambient = ambient_light;
  return settings;
}

TEST_CASE("ambient light adds itself times the base colour, beside the other lights, in every mode") {
  Scene scene;
  add_wall(scene, {.base_color = {0.8f, 0.4f, 0.1f}, .specular = 0});
  scene.add(Light{.direction = -Vec3::UnitZ()});
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    Settings settings = ambient_settings(mode);
    settings.environment = white_environment();
    const Vec3 with = mean_of(renderer.render(scene, ahead(), settings).linear);
    settings.ambient = {};
    const Vec3 without = mean_of(renderer.render(scene, ahead(), settings).linear);
    CHECK((with - without - Vec3(0.4, 0.1, 0.1)).norm() < (mode == Mode::path ? 5e-3 : 1e-4));
  }
}

TEST_CASE("outside path tracing, only the occlusion map darkens ambient light") {
  Scene scene;
  Material material{.base_color = {0.5f, 0.5f, 0.5f}, .metallic = 0.5f};
  material.occlusion_map.texture = scene.add(Texture{Image<Rgba8>({1, 1}, {51, 0, 0, 255})});
  add_wall(scene, material);
  add_cube(scene, {}, placed(Vec3::Zero(), Vec3::Constant(3)));
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    const Vec3 expected = rgb(ambient_light) * (mode == Mode::path ? 0 : 0.5 * 0.2);
    CHECK((mean_of(renderer.render(scene, ahead(), ambient_settings(mode)).linear) - expected).norm() < 1e-4);
  }
}

TEST_CASE("a mirror shows an ambient-lit surface without a haze, and ambient light where it reflects nothing") {
  Scene scene;
  add_wall(scene, {.metallic = 1, .roughness = 0});
  const InstanceId behind =
      add_cube(scene, {.base_color = {0.2f, 0.2f, 0.2f}, .specular = 0}, placed({0, 0, 2}, {9, 9, 1}));
  for (const bool visible : {true, false}) {
    scene.set_visible(behind, visible);
    for (const Mode mode : traced_modes) {
      Settings settings = ambient_settings(mode);
      settings.reflections = true;
      const Vec3 seen = mean_of(renderers()[0].render(scene, ahead(), settings).linear);
      CHECK((seen - rgb(ambient_light) * (visible ? 0.2 : 1)).norm() < 0.01);
    }
  }
}

TEST_CASE("ambient light changes neither unlit colours, clear glass nor the background") {
  Scene scene;
  Material unlit{.base_color = {0.3f, 0.3f, 0.3f}};
  unlit.unlit = true;
  add_square(scene, unlit, placed({-0.5, 0, -1}, {0.2, 0.2, 1}));
  add_square(scene, {.roughness = 0, .ior = 1, .transmission = 1}, placed({0.5, 0, -1}, {0.2, 0.2, 1}));
  for (const Mode mode : all_modes) {
    Settings settings = ambient_settings(mode);
    settings.background = {};
    const Frame with = renderers()[0].render(scene, ahead(), settings);
    settings.ambient = {};
    CHECK(psnr(with.color, renderers()[0].render(scene, ahead(), settings).color) > 50);
  }
}

TEST_CASE("ambient light counts for the automatic exposure, and fills the ground's shadow") {
  Scene scene;
  add_square(scene, {.specular = 0}, placed({0, 0, -1}, {0.2, 0.2, 1}));
  scene.add(Light{.intensity = 3 * std::numbers::pi_v<float>, .direction = {1, 0, -1}});
  Settings settings = plain_settings({20, 20});
  settings.ambient = {1, 1, 1};
  settings.ground = Ground{Vec3::UnitZ(), -2};
  settings.tone_map = ToneMap::neutral;
  const Frame automatic = renderers()[0].render(scene, ahead(), settings);
  const double direct = 3 * std::sqrt(0.5);
  CHECK(automatic.linear(15, 10).a == doctest::Approx(direct / (direct + 1)).epsilon(1e-3));
  settings.exposure = 0.25f;
  CHECK(psnr(automatic.color, renderers()[0].render(scene, ahead(), settings).color) > 60);
}

TEST_CASE("in path tracing, a sphere shades the ground from ambient light by its form factor") {
  Scene scene;
  scene.add(Instance{scene.add(sphere_mesh(1, 64)), {}, moved({0, 2, 0})});
  Settings settings = ambient_settings(Mode::path);
  settings.ground = Ground{.height = 0};
  const Frame frame =
      renderers()[0].render(scene, Camera::orthographic(look_at({0, 1, 5}, Vec3::Zero()), 0.01), settings);
  CHECK(frame.linear(8, 8).a == doctest::Approx(0.25).epsilon(0.02));
}

TEST_CASE("a change of the ambient light is a cut, and a negative one is refused") {
  const Scene scene = mixed_scene(1);
  Settings settings{.size = {32, 32}, .reuse = Reuse{}};
  Renderer renderer;
  std::ignore = renderer.render(scene, ahead(), settings);
  settings.ambient = ambient_light;
  CHECK(renderer.render(scene, ahead(), settings).stats.cut);
  settings.ambient.g = -1;
  CHECK(
      contains(message_of<ArgumentError>([&] { std::ignore = renderer.render(scene, ahead(), settings); }), "ambient"));
}

}  // namespace
}  // namespace tessera::test
