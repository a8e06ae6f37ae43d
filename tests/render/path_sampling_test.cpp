// The path tracer's choice of lights, and its options that trade noise, time and bias.
#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Settings sampled(Size size, int samples) {
  Settings settings = traced_settings(Mode::path, size);
  settings.samples = samples;
  settings.exposure = 1;
  return settings;
}

// Returns the noise relative to the mean, from the difference between two seeds.
double relative_noise(const Scene& scene, const Camera& camera, Settings settings) {
  const Image<RgbaFloat> first = renderers()[0].render(scene, camera, settings).linear;
  settings.seed = 1;
  const Image<RgbaFloat> second = renderers()[0].render(scene, camera, settings).linear;
  double sum = 0;
  for (std::size_t i = 0; i < first.pixels().size(); ++i)
    sum += std::pow(first.pixels()[i].g - second.pixels()[i].g, 2);
  return std::sqrt(sum / 2 / static_cast<double>(first.pixels().size())) / mean_of(first).y();
}

// The form factor from a point to a square that faces it squarely at a distance of 1.
double form_factor(double half) {
  const double sine = half / std::hypot(half, 1);
  return 4 / std::numbers::pi * sine * std::atan(sine);
}

const Material black{.base_color = {0, 0, 0}, .specular = 0, .double_sided = true};

Material lamp(float radiance) {
  return {.base_color = {0, 0, 0}, .emissive = {radiance, radiance, radiance}, .specular = 0, .double_sided = true};
}

// Adds a black roof in the plane z = 0 with a square skylight, and a white floor below it.
Scene room_with_skylight(double half) {
  Scene scene;
  add_square(scene, {.specular = 0}, placed({0, 0, -1}, Vec3::Constant(3)));
  for (const Vec3& side : {Vec3(1, 0, 0), Vec3(-1, 0, 0), Vec3(0, 1, 0), Vec3(0, -1, 0)})
    add_square(scene, black, placed(side * (500 + half), Vec3::Constant(500)));
  return scene;
}

// Without knowing the roof, one sample in 30 would find the skylight, and the noise would be above 100%.
TEST_CASE("a small skylight lights the floor by its form factor, and with little noise") {
  constexpr double half = 0.2;
  Settings settings = sampled({32, 32}, 16);
  settings.environment = white_environment();
  FOR_EACH_WIDTH CHECK(mean_of(renderer.render(room_with_skylight(half), ahead(1), settings).linear).y() /
                           form_factor(half) ==
                       doctest::Approx(1).epsilon(0.015));
  CHECK(relative_noise(room_with_skylight(half), ahead(1), settings) < 0.35);
}

TEST_CASE("a near lamp is sampled well among many brighter ones that are far away or behind a wall") {
  constexpr double half = 0.05;
  Scene scene;
  add_square(scene, {.specular = 0}, placed({0, 0, -2}, Vec3::Constant(1)));
  add_square(scene, lamp(10), placed({0, 0, -1}, Vec3::Constant(half)));
  add_square(scene, black, placed({0, 0, 0}, Vec3::Constant(100)));
  for (int i = 0; i < 60; ++i)
    add_square(scene, lamp(30), placed({0.3 * (i % 10) - 1.5, 0.3 * std::floor(i / 10.0), 1}, Vec3::Constant(half)));
  const Camera camera = Camera::perspective(look_at({0, 0, -1.5}, {0, 0, -2}), 1);
  const Settings settings = sampled({64, 64}, 16);
  FOR_EACH_WIDTH CHECK(mean_of(renderer.render(scene, camera, settings).linear).y() / (10 * form_factor(half)) ==
                       doctest::Approx(1).epsilon(0.01));
  CHECK(relative_noise(scene, camera, settings) < 0.35);
}

// The lamp's corner is lit, and the camera looks at the point below that corner's middle.
TEST_CASE("an emitter is sampled where its texture is bright") {
  constexpr int cells = 8;
  Scene scene;
  Image<Rgba8> image({64, 64});
  for (int i = 0; i < 64 * 64; ++i)
    image(i % 64, i / 64) = i % 64 < 8 && i / 64 < 8 ? Rgba8{255, 255, 255, 255} : Rgba8{0, 0, 0, 255};
  Material spot = lamp(10);
  spot.emissive_map.texture = scene.add(Texture{image, {.magnify = Filter::nearest, .minify = Filter::nearest}});
  std::vector<float> positions, uv;
  for (int i = 0; i < 6 * cells * cells; ++i) {
    constexpr std::array<std::array<int, 2>, 6> corners{{{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}}};
    const int column = i / 6 % cells + corners[i % 6][0], row = i / 6 / cells + corners[i % 6][1];
    const float u = static_cast<float>(column) / cells, v = static_cast<float>(row) / cells;
    positions.insert(positions.end(), {u - 0.5f / cells, v - 0.5f / cells, -1});
    uv.insert(uv.end(), {u, v});
  }
  scene.add(Instance{scene.add(Mesh{.positions = positions, .uv0 = uv}), scene.add(spot)});
  add_square(scene, {.specular = 0}, placed({0, 0, -2}, Vec3::Constant(1)));
  const Camera camera = Camera::perspective(look_at({0, 0, -1.5}, {0, 0, -2}), 1);
  const Settings settings = sampled({32, 32}, 16);
  FOR_EACH_WIDTH CHECK(mean_of(renderer.render(scene, camera, settings).linear).y() / (10 * form_factor(0.5 / cells)) ==
                       doctest::Approx(1).epsilon(0.01));
  CHECK(relative_noise(scene, camera, settings) < 0.15);
}

TEST_CASE("an even sky is left to BSDF sampling, which lights a diffuse plane almost without noise") {
  Scene scene;
  add_wall(scene, {.specular = 0});
  Settings settings = sampled({32, 32}, 16);
  settings.environment = white_environment();
  CHECK(relative_noise(scene, ahead(), settings) < 0.012);
}

Scene glowing_box() {
  Scene scene;
  add_cube(scene, {.base_color = {0.5f, 0.5f, 0.5f}, .emissive = {1, 1, 1}, .specular = 0, .double_sided = true},
           Transform::Identity());
  return scene;
}

TEST_CASE("max_depth ends the series of bounces after that many terms, and bounces is ignored") {
  Settings settings = sampled({16, 16}, 32);
  settings.bounces = 0;
  for (const int depth : {0, 1, 2, 4}) {
    settings.max_depth = depth;
    FOR_EACH_WIDTH CHECK(mean_of(renderer.render(glowing_box(), ahead(), settings).linear).y() ==
                         doctest::Approx(2 - std::pow(0.5, depth)).epsilon(0.005));
  }
}

TEST_CASE("the firefly clamp limits indirect light after exposure, and leaves direct light alone") {
  Settings settings = sampled({16, 16}, 32);
  const auto brightness = [&](float clamp, float exposure) {
    settings.firefly_clamp = clamp;
    settings.exposure = exposure;
    return mean_of(renderers()[0].render(glowing_box(), ahead(), settings).linear).y();
  };
  CHECK(brightness(1e-6f, 1) == doctest::Approx(1.5).epsilon(0.005));
  CHECK(brightness(10, 1) == doctest::Approx(2).epsilon(0.005));
  CHECK(brightness(10, 1e7f) == doctest::Approx(1.5).epsilon(0.005));
}

TEST_CASE("adaptive sampling meets its noise target with fewer rays, and may be cut anywhere") {
  const Scene scene = mixed_scene(3);
  Settings settings = sampled({48, 32}, 512);
  settings.environment = Environment::studio();
  settings.background = {};
  settings.outputs.color = true;
  Renderer& renderer = renderers()[0];
  const Frame uniform = renderer.render(scene, ahead(), settings);
  settings.noise_target = 0.02f;
  settings.seed = 1;
  const Frame adaptive = renderer.render(scene, ahead(), settings);
  CHECK(adaptive.stats.rays < uniform.stats.rays / 2);
  CHECK(psnr(adaptive.color, uniform.color) > -20 * std::log10(0.02));
  CHECK(Renderer({.threads = 1}).render(scene, ahead(), settings).linear == adaptive.linear);

  settings.samples = 20;
  Frame frame = renderer.render(scene, ahead(), settings);
  renderer.refine(492, frame);
  CHECK((frame.linear == adaptive.linear && frame.stats.path_samples == adaptive.stats.path_samples));

  settings.samples = max_path_samples;
  double progress = 0;
  settings.on_progress = [&](double share) { return (progress = share) > 0; };
  CHECK((renderer.render(Scene(), ahead(), settings).stats.path_samples == 16 && progress == 1));
}

TEST_CASE("a time budget ends the frame with whole rounds of samples, and samples still bounds it") {
  Settings settings = sampled({16, 16}, max_path_samples);
  settings.time_budget = 1e-9;
  const Frame frame = renderers()[0].render(glowing_box(), ahead(), settings);
  CHECK(frame.linear == renderers()[0].render(glowing_box(), ahead(), sampled({16, 16}, 4)).linear);
  settings.time_budget = 1e9;
  settings.samples = 10;
  CHECK(renderers()[0].render(glowing_box(), ahead(), settings).stats.path_samples == 10);
}

TEST_CASE("the options of path tracing are validated") {
  const auto refusal = [](const Settings& settings) {
    return message_of<ArgumentError>([&] { (void)renderers()[0].render(Scene(), ahead(), settings); });
  };
  CHECK(contains(refusal({.noise_target = 0}), "noise target"));
  CHECK(contains(refusal({.time_budget = -1}), "time budget"));
  CHECK(contains(refusal({.firefly_clamp = std::nanf("")}), "firefly clamp"));
  CHECK(contains(refusal({.max_depth = max_bounces + 1}), "depth"));
  CHECK(contains(refusal({.outputs = {.guide_normals = true}}), "mode path"));
}

}  // namespace
}  // namespace tessera::test
