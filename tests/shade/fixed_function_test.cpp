// Tests of what imitates fixed-function OpenGL: attenuation, lights without shadows, the skybox and the raw tone map.
#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr float pi_lux = std::numbers::pi_v<float>;

TEST_CASE("a light's attenuation divides its intensity by a polynomial of the distance") {
  Scene scene;
  add_wall(scene, {.specular = 0});
  Light light{.type = LightType::point, .intensity = pi_lux, .position = {0, 0, 2}, .attenuation = {1, 0.5f, 0.25f}};
  scene.add(light);
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    const Frame frame = renderer.render(deserialize(serialize(scene)), ahead(1), traced_settings(mode, {8, 8}));
    CHECK(mean_of(frame.linear).x() == doctest::Approx(1 / (1 + 0.5 * 3 + 0.25 * 9)).epsilon(1e-3));
  }
  light.attenuation = {0, 0, 0};
  CHECK(contains(message_of([&] { scene.add(light); }), "attenuation"));
}

TEST_CASE("a light that casts no shadows passes through a blocker, while another light does not") {
  for (const LightType type : {LightType::directional, LightType::point}) {
    Scene scene;
    add_wall(scene, {.specular = 0});
    add_square(scene, {.base_color = {}, .specular = 0, .double_sided = true}, placed({0, 0, 1}, {9, 9, 1}));
    Light light{.type = type, .color = {1, 0, 0}, .intensity = pi_lux, .position = {0, 0, 2}, .attenuation = {1, 0, 0}};
    light.direction = -Vec3::UnitZ();
    scene.add(light);
    light.color = {0, 1, 0};
    light.casts_shadows = false;
    scene.add(light);
    FOR_EACH_WIDTH for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
      const Vec3 seen = mean_of(renderer.render(scene, ahead(1), traced_settings(mode, {16, 16})).linear);
      CHECK((seen - Vec3::UnitY()).norm() < (mode == Mode::path ? 0.03 : 1e-3));
    }
  }
}

TEST_CASE("a directional light whose shadows start at its position is blocked only from there on") {
  for (const double height : {0.9, 1.1}) {
    Scene scene;
    add_wall(scene, {.specular = 0});
    add_square(scene, {.base_color = {}, .specular = 0, .double_sided = true}, placed({0, 0, 1}, {9, 9, 1}));
    scene.add(Light{.intensity = pi_lux,
                    .position = {5, 0, height},
                    .direction = -Vec3::UnitZ(),
                    .shadows_start_at_position = true});
    FOR_EACH_WIDTH for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
      const Vec3 seen = mean_of(renderer.render(scene, ahead(1), traced_settings(mode, {16, 16})).linear);
      CHECK(std::abs(seen.x() - (height < 1 ? 1 : 0)) < 0.03);
    }
  }
}

TEST_CASE("a skybox is seen behind the scene and through glass, but only the environment gives light") {
  Scene scene;
  add_square(scene, {.specular = 0}, placed({-0.66, 0, -1}, {0.3, 0.3, 1}));
  add_square(scene, {.roughness = 0, .ior = 1, .transmission = 1}, placed({0, 0, -1}, {0.3, 0.3, 1}));
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    for (const bool is_lit : {false, true}) {
      Settings settings = traced_settings(mode, {30, 30});
      settings.background = Background::environment();
      settings.environment = is_lit ? environment_from([](const Vec3&) { return Vec3(1, 0, 0); }) : Environment::none();
      settings.skybox = environment_from([](const Vec3&) { return Vec3(0, 0, 0.5); });
      const Frame frame = renderer.render(scene, ahead(), settings);
      CHECK((rgb(frame.linear(5, 15)) - Vec3(is_lit ? 1 : 0, 0, 0)).norm() < 0.1);
      CHECK((rgb(frame.linear(15, 15)) - Vec3(0, 0, 0.5)).norm() < 0.02);
      CHECK((rgb(frame.linear(25, 15)) - Vec3(0, 0, 0.5)).norm() < 1e-3);
    }
  }
}

TEST_CASE("without multiple scattering, a rough white metal loses light in a white furnace") {
  for (const bool multiple_scattering : {true, false}) {
    Scene scene;
    add_wall(scene, {.metallic = 1, .roughness = 1, .multiple_scattering = multiple_scattering});
    FOR_EACH_WIDTH for (const Mode mode : all_modes) {
      Settings settings = traced_settings(mode, {16, 16});
      settings.environment = environment_from([](const Vec3&) { return Vec3(1, 1, 1); });
      // At normal incidence and a roughness of 1, the albedo of single-scattering GGX is 1 - ln 2.
      const double albedo = multiple_scattering ? 1 : 1 - std::numbers::ln2;
      CHECK(std::abs(mean_of(renderer.render(scene, ahead(1), settings).linear).x() - albedo) < 0.04);
    }
  }
}

TEST_CASE("without multiple scattering, the diffuse lobe loses the reflectance of the metallic part") {
  const auto radiance = [](bool multiple_scattering, Mode mode) {
    Scene scene;
    add_wall(scene, {.base_color = {0.8f, 0.8f, 0.8f},
                     .metallic = 0.5f,
                     .roughness = 0,
                     .specular = 0,
                     .multiple_scattering = multiple_scattering});
    scene.add(Light{.intensity = 2 * pi_lux, .direction = Vec3(std::sqrt(3), 0, -1)});  // No highlight is in view.
    return mean_of(Renderer().render(scene, ahead(1), traced_settings(mode, {4, 4})).linear).x();
  };
  for (const Mode mode : all_modes) {
    CHECK(radiance(true, mode) == doctest::Approx(0.8 * 0.5).epsilon(0.01));
    CHECK(radiance(false, mode) == doctest::Approx(0.8 * 0.5 * (1 - 0.8 * 0.5)).epsilon(0.01));
  }
}

TEST_CASE("an environment returns its map") {
  Image<RgbaFloat> image({4, 2}, {0.5f, 2, 300, 1});
  image(3, 1).r = 7;
  CHECK(Environment(image).image() == image);
  CHECK(Environment::none().image().empty());
}

TEST_CASE("the raw tone map writes 255 times the radiance") {
  Scene scene;
  add_wall(scene, {.base_color = {0.02f, 0.4f, 3}, .specular = 0});
  scene.add(Light{.intensity = pi_lux, .direction = -Vec3::UnitZ()});
  FOR_EACH_WIDTH for (const Mode mode : all_modes) {
    const Frame frame = renderer.render(scene, ahead(1), {.size = {4, 4}, .mode = mode, .tone_map = ToneMap::raw});
    CHECK(frame.color(1, 1) == Rgba8{5, 102, 255, 255});
  }
}

}  // namespace
}  // namespace tessera::test
