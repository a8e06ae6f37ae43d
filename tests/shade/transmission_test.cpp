// Glass against Fresnel's and Snell's laws, and diffuse transmission.
#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

// Red comes from above the plane z = 0, and green from below it.
Settings two_sided_light(Mode mode) {
  static const Environment halves =
      environment_from([](const Vec3& d) { return d.z() > 0 ? Vec3::UnitX() : Vec3::UnitY(); }, 128);
  Settings settings = traced_settings(mode, {16, 16});
  settings.environment = halves;
  settings.background = Background::environment();
  return settings;
}

Camera from_angle(double angle) {
  return Camera::orthographic(look_at(Vec3(0, std::sin(angle), std::cos(angle)) * 5, Vec3::Zero()), 0.1);
}

Scene slab(const Material& material) {
  Scene scene;
  add_cube(scene, material, placed(Vec3::Zero(), {50, 50, 0.01}));
  return scene;
}

TEST_CASE("a smooth slab reflects 2F / (1 + F), since Schlick's term takes the outer angle on both of its sides") {
  for (const double angle : {0.1, 1.1, 1.3}) {
    const double fresnel = 0.04 + 0.96 * std::pow(1 - std::cos(angle), 5), expected = 2 * fresnel / (1 + fresnel);
    FOR_EACH_WIDTH {
      const Vec3 seen = mean_of(renderer
                                    .render(slab({.roughness = 0, .transmission = 1, .thickness = 1}),
                                            from_angle(angle), two_sided_light(Mode::path))
                                    .linear);
      INFO(angle);
      CHECK((seen.head<2>() - Eigen::Vector2d(expected, 1 - expected)).norm() < 0.012);
    }
  }
}

// The expected values are from Heitz's random walk on a Smith microsurface, which `bench/glass.py` runs.
TEST_CASE("a frosted slab reflects and transmits about as much as a microsurface with multiple scattering") {
  struct Case {
    float ior, roughness;
    double angle, reflected;
  };
  for (const auto& [ior, roughness, angle, reflected] :
       {Case{1.5f, 0.6f, 0.1, 0.147}, {1.5f, 0.6f, 1.1, 0.391}, {2.42f, 1, 0.1, 0.48}}) {
    const Scene scene = slab({.roughness = roughness, .ior = ior, .transmission = 1, .thickness = 1});
    const Vec3 seen = mean_of(renderers()[0].render(scene, from_angle(angle), two_sided_light(Mode::path)).linear);
    CHECK((seen.head<2>() - Eigen::Vector2d(reflected, 1 - reflected)).cwiseAbs().maxCoeff() < 0.045);
  }
}

TEST_CASE("the light that frosted glass scatters back comes from the environment, and not from the background") {
  Scene scene = slab({.roughness = 1, .ior = 2.42f, .transmission = 1, .thickness = 1});
  add_square(scene, {.base_color = {0, 0, 0}, .specular = 0}, placed({0, 0, -0.1}, Vec3::Constant(1000)));
  Settings settings = two_sided_light(Mode::path);
  settings.background = {{255, 255, 255, 255}};
  const Vec3 seen = mean_of(renderers()[0].render(scene, from_angle(0.1), settings).linear);
  CHECK((seen - Vec3(0.48, 0, 0)).norm() < 0.045);
}

// A ray that enters a slab at 45 degrees leaves it shifted sideways, by less for red than for blue.
TEST_CASE("dispersion shifts the colours of an edge behind a slab as Cauchy's equation and Snell's law say") {
  constexpr double thickness = 2, height = 0.4, angle = std::numbers::pi / 4;
  constexpr int rows = 128;
  const auto shift = [&](double nanometres) {
    const double ior = 1.5 + 0.5 / (20 / 4.0) * (523655 / (nanometres * nanometres) - 1.5168);
    return thickness * std::tan(std::asin(std::sin(angle) / ior));
  };
  Scene scene;
  add_cube(scene, {.roughness = 0, .transmission = 1, .thickness = thickness, .specular = 0, .dispersion = 4},
           placed({0, 0, -thickness / 2}, {50, 50, thickness / 2}));
  add_square(scene, {.unlit = true}, placed({0, 10 - shift(540), -thickness - 0.001}, Vec3::Constant(10)));
  const Camera camera = Camera::orthographic(look_at(Vec3(0, 5, 5), Vec3::Zero()), height);
  // The mean of a channel is the fraction of the frame in which it sees the square.
  const double expected = (shift(465) - shift(612)) * std::cos(angle) / -height;
  for (const Mode mode : {Mode::hybrid, Mode::ray, Mode::path}) {
    Settings settings = traced_settings(mode, {8, rows}, 4);
    settings.background = {{0, 0, 0, 255}};
    settings.exposure = 1;
    FOR_EACH_WIDTH {
      const Vec3 seen = mean_of(renderer.render(scene, camera, settings).linear);
      INFO(static_cast<int>(mode), ": ", seen.transpose());
      CHECK(seen.z() - seen.x() == doctest::Approx(expected).epsilon(0.012));
      CHECK(seen.y() == doctest::Approx(0.5).epsilon(0.012));
    }
  }
}

TEST_CASE("screen-space transmission bends blue more than red") {
  const auto fringe = [](float dispersion) {
    Scene scene;
    add_square(scene, {.roughness = 0, .transmission = 1, .thickness = 0.04f, .specular = 0, .dispersion = dispersion},
               placed(Vec3::Zero(), Vec3::Constant(50)));
    add_square(scene, {.unlit = true}, placed({0, 9, -1}, Vec3::Constant(10)));
    Settings settings = plain_settings({8, 64});
    settings.background = {{0, 0, 0, 255}};
    const Vec3 seen = mean_of(
        renderers()[0].render(scene, Camera::orthographic(look_at(Vec3(0, 5, 5), Vec3::Zero()), 3), settings).linear);
    return seen.z() - seen.x();
  };
  CHECK(fringe(0) == 0);
  CHECK(fringe(4) > 0.01);
}

TEST_CASE("diffuse transmission sends its share of the light behind a surface to the front, in its own colour") {
  const Material leaf{.base_color = {0.8f, 0.8f, 0.8f},
                      .specular = 0,
                      .double_sided = true,
                      .diffuse_transmission = 0.25f,
                      .diffuse_transmission_color = {1, 0.5f, 0}};
  for (const Mode mode : all_modes) {
    INFO(static_cast<int>(mode));
    Scene scene;
    add_square(scene, leaf, placed(Vec3::Zero(), Vec3::Constant(10)));
    FOR_EACH_WIDTH CHECK(
        (mean_of(renderer.render(scene, from_angle(0.3), two_sided_light(mode)).linear) - Vec3(0.6, 0.125, 0)).norm() <
        0.025);

    scene.add(Light{.intensity = std::numbers::pi_v<float>, .direction = {0, 0.6, 0.8}});
    FOR_EACH_WIDTH CHECK(
        (mean_of(renderer.render(scene, from_angle(0.3), traced_settings(mode, {4, 4})).linear) - Vec3(0.2, 0.1, 0))
            .norm() < 0.002);

    // The shadow of what lies behind shows through.
    add_square(scene, {.base_color = {0, 0, 0}, .specular = 0}, placed({0, 0, -1}, Vec3::Constant(10)));
    if (mode != Mode::raster)
      CHECK(mean_of(renderers()[0].render(scene, from_angle(0.3), traced_settings(mode, {4, 4})).linear).norm() <
            0.002);
  }
}

TEST_CASE("a translucent volume absorbs the light of a lamp inside it, however that lamp is sampled") {
  for (const bool is_punctual : {false, true}) {
    Scene scene;
    add_cube(scene,
             {.thickness = 1,
              .attenuation_color = {1, 0.5f, 0.1f},
              .attenuation_distance = 1,
              .specular = 0,
              .diffuse_transmission = 1},
             Transform::Identity());
    if (is_punctual) scene.add(Light{.type = LightType::point, .position = Vec3::Zero()});
    if (!is_punctual)
      add_square(scene, {.base_color = {0, 0, 0}, .emissive = {99, 99, 99}, .specular = 0},
                 placed(Vec3::Zero(), Vec3::Constant(0.05)));
    FOR_EACH_WIDTH {
      const Vec3 seen = mean_of(renderer.render(scene, from_angle(0), traced_settings(Mode::path, {4, 4})).linear);
      CHECK((seen / seen.x() - Vec3(1, 0.5, 0.1)).norm() < 0.005);
    }
  }
}

TEST_CASE("diffuse transmission takes its factor from a map's alpha, and its colour from an sRGB map") {
  Scene scene;
  Image<Rgba8> texel({1, 1});
  texel(0, 0) = {255, 188, 0, 51};
  const Map map{scene.add(Texture{texel})};
  add_square(scene,
             {.specular = 0,
              .diffuse_transmission = 0.5f,
              .diffuse_transmission_map = map,
              .diffuse_transmission_color_map = map},
             placed(Vec3::Zero(), Vec3::Constant(10)));
  scene.add(Light{.intensity = std::numbers::pi_v<float>, .direction = Vec3::UnitZ()});
  FOR_EACH_WIDTH CHECK((mean_of(renderer.render(scene, from_angle(0), plain_settings({4, 4})).linear) -
                        0.1 * Vec3(1, decode_srgb(188), 0))
                           .norm() < 0.001);
}

}  // namespace
}  // namespace tessera::test
