#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

const Material lambertian{.specular = 0};

Settings under(const Environment& environment, Mode mode, Size size = {4, 4}) {
  Settings settings = traced_settings(mode, size);
  settings.environment = environment;
  return settings;
}

// The radiance of a plane that faces `normal`, seen head-on.
Vec3 facing(const Vec3& normal, const Material& material, const Settings& settings, Renderer& renderer) {
  Scene scene;
  add_square(scene, material, look_at(Vec3::Zero(), -normal));
  return mean_of(renderer.render(scene, Camera::orthographic(look_at(normal, Vec3::Zero()), 0.1), settings).linear);
}

TEST_CASE("background, mirror reflection and diffuse IBL follow the environment's map, strength and rotation") {
  Environment environment_map = environment_from([](const Vec3& d) -> Vec3 { return d + Vec3::Ones(); });
  environment_map.strength = 2;
  environment_map.rotation = 70;
  Random random(1);
  for (int i = 0; i < 12; ++i) {
    const Vec3 normal = random.in_cube(1).normalized();
    const Vec3 local = Eigen::AngleAxisd(-70 * std::numbers::pi / 180, Vec3::UnitY()) * normal;
    Settings settings = under(environment_map, all_modes[i % 4]);
    settings.background = Background::environment();
    CAPTURE(i);
    FOR_EACH_WIDTH {
      const Frame behind = renderer.render({}, Camera::perspective(look_at(Vec3::Zero(), normal), 1), settings);
      CHECK(mean_of(behind.linear).isApprox(2 * (local + Vec3::Ones()), 0.01));
      CHECK(facing(normal, {.metallic = 1, .roughness = 0}, settings, renderer)
                .isApprox(2 * (local + Vec3::Ones()), 0.01));
      CHECK(facing(normal, lambertian, settings, renderer).isApprox(2 * (local * 2 / 3 + Vec3::Ones()), 0.02));
    }
  }
}

TEST_CASE("a sun of one texel lights by the cosine law, with no ringing and no fireflies") {
  constexpr int height = 128;
  Image<RgbaFloat> image({2 * height, height}, {0.1f, 0.1f, 0.1f, 1});
  image(height, height / 2) = {1e5f, 1e5f, 1e5f, 1};
  const double step = std::numbers::pi / height, lux = 1e5 * step * step;
  const Vec3 to_sun = Vec3(1, -step / 2, step / 2).normalized();
  const Environment environment_map(image);
  Random random(2);
  for (int i = 0; i < 60; ++i) {
    const Vec3 normal = random.in_cube(1).normalized();
    const double expected = 0.1 + lux * std::max(normal.dot(to_sun), 0.0) / std::numbers::pi;
    if (std::abs(normal.dot(to_sun)) < 0.05) continue;
    CAPTURE(i);
    CHECK(facing(normal, lambertian, under(environment_map, all_modes[i % 4]), renderers()[0]).x() ==
          doctest::Approx(expected).epsilon(0.03).scale(0.1));
  }
}

TEST_CASE("prefiltered IBL on a rough metal matches path tracing under the studio environment") {
  Random random(3);
  for (int i = 1; i <= 8; ++i) {
    const Vec3 normal = random.in_cube(1).normalized();
    const Material metal{.metallic = 1, .roughness = 0.11f * static_cast<float>(i)};
    const Vec3 truth = facing(normal, metal, under(Environment::studio(), Mode::path, {8, 8}), renderers()[0]);
    FOR_EACH_WIDTH CHECK(facing(normal, metal, under(Environment::studio(), Mode::raster), renderer).x() / truth.x() ==
                         doctest::Approx(1).epsilon(0.05));
  }
}

TEST_CASE("a wall gives an ambient occlusion of one half at its foot, on a floor and on the shadow catcher") {
  Scene scene;
  add_square(scene, {.base_color = {0, 0, 0}, .specular = 0}, placed({0, 100, 0}, Vec3::Constant(100)));
  const Camera camera = Camera::orthographic(look_at({0, 1, 0.1}, {0, 0, 0.1}), 0.1);
  for (const Mode mode : all_modes) {
    Settings settings = under(white_environment(), mode);
    settings.ground = Ground{};
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, camera, settings);
      CHECK(std::abs(frame.linear(1, 1).a - 0.5) < 0.03);
      CHECK((frame.linear(1, 1).r == 0 && frame.depth(1, 1) == 0));
    }
    settings.ground = Ground{.height = -1e5};
    CHECK(renderers()[0].render(scene, camera, settings).color(1, 1).a == 0);
  }

  add_square(scene, {.base_color = {0.02f, 0.02f, 0.02f}, .specular = 0}, look_at(Vec3::Zero(), -Vec3::UnitY()));
  for (const Mode mode : all_modes) {
    FOR_EACH_WIDTH CHECK(
        std::abs(mean_of(renderer.render(scene, camera, under(white_environment(), mode)).linear).x() / 0.02 -
                 (mode == Mode::raster ? 1 : 0.5)) < 0.04);
  }
}

TEST_CASE("with MSAA, the shadow catcher's shadow is antialiased, and has no gap where it meets the occluder") {
  Scene scene;
  add_cube(scene, {.unlit = true}, moved({0, 1, 0}));
  scene.add(Light{.direction = {1, -1, 0}});
  Settings settings = plain_settings({5, 1}, 4);
  settings.ground = Ground{};
  // The cube ends in the middle of the second pixel, and its shadow in the middle of the fourth.
  const Camera camera = Camera::orthographic(look_at({2, 5, 0}, {2, 0, 0}), 1);
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, camera, settings);
    for (int x = 0; x < 5; ++x) CHECK(frame.linear(x, 0).a == std::array{1.0f, 1.0f, 1.0f, 0.5f, 0.0f}[x]);
  }
}

TEST_CASE("automatic exposure gives the same image under a dim and a bright environment") {
  Scene scene;
  add_wall(scene, lambertian);
  const auto render_under = [&](float light) {
    return renderers()[0]
        .render(scene, ahead(),
                {.size = {2, 2}, .environment = Environment(Image<RgbaFloat>({1, 1}, {light, light, light, 1}))})
        .color;
  };
  CHECK(psnr(render_under(0.001f), render_under(20000)) > 50);
  CHECK(render_under(20000)(0, 0).g > 220);
}

TEST_CASE("NaN and negative texels of an environment count as zero radiance") {
  Scene scene;
  add_wall(scene, lambertian);
  const Environment environment_map(Image<RgbaFloat>({3, 5}, {NAN, -4, 1, 0}));
  for (const Mode mode : all_modes)
    CHECK(mean_of(renderers()[0].render(scene, ahead(), under(environment_map, mode)).linear)
              .isApprox(Vec3::UnitZ(), 0.02));
  CHECK(contains(message_of<ArgumentError>([] { return Environment(Image<RgbaFloat>()); }), "0x0"));
}

}  // namespace
}  // namespace tessera::test
