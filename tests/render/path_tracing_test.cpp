#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Settings path_settings(Size size, int samples) {
  Settings settings = traced_settings(Mode::path, size);
  settings.samples = samples;
  return settings;
}

TEST_CASE("inside an emissive diffuse box, path tracing converges to emission / (1 - albedo)") {
  Scene scene;
  add_cube(scene, {.base_color = {0, 0.5f, 0.75f}, .emissive = {1, 1, 1}, .specular = 0, .double_sided = true},
           Transform::Identity());
  FOR_EACH_WIDTH CHECK(
      mean_of(renderer.render(scene, ahead(), path_settings({16, 16}, 32)).linear).isApprox(Vec3(1, 2, 4), 0.02));
}

TEST_CASE("a square area light illuminates a plane by its form factor, and only from its front face") {
  for (const double half : {0.05, 2.0}) {
    const double sine = half / std::hypot(half, 2), factor = 4 / std::numbers::pi * sine * std::atan(sine);
    for (const double side : {-1, 1}) {
      Scene scene;
      add_wall(scene, {.specular = 0});
      add_square(scene, {.base_color = {0, 0, 0}, .emissive = {3, 3, 3}, .specular = 0},
                 placed({0, 0, 1}, {half, half, side}));
      FOR_EACH_WIDTH CHECK(mean_of(renderer.render(scene, ahead(0.1), path_settings({4, 4}, 64)).linear).x() /
                               (3 * factor) ==
                           doctest::Approx(side < 0 ? 1 : 0).epsilon(0.01));
    }
  }
}

TEST_CASE("a seed gives the same image at any thread count, and refining equals rendering all samples at once") {
  const Scene scene = mixed_scene(1);
  Settings settings = path_settings({40, 30}, 12);
  settings.environment = Environment::studio();
  FOR_EACH_WIDTH {
    const Frame whole = renderer.render(scene, ahead(), settings);
    CHECK(Renderer({.threads = 1, .simd = renderer.simd()}).render(scene, ahead(), settings).linear == whole.linear);

    Settings other = settings;
    other.samples = 4;
    Frame frame = renderer.render(scene, ahead(), other);
    renderer.refine(8, frame);
    CHECK((frame.stats.path_samples == 12 && frame.depth == whole.depth));
    CHECK(count_beyond_rounding(frame.linear, whole.linear) == 0);
    CHECK(psnr(frame.color, whole.color) > 70);

    other = settings;
    other.seed = 1;
    CHECK(renderer.render(scene, ahead(), other).linear != whole.linear);
  }
}

TEST_CASE("progress rises to one, and a cancelled frame keeps the samples that were finished") {
  const Scene scene = mixed_scene(2);
  Renderer renderer;
  std::vector<double> progress;
  double enough = 2;
  Settings settings = path_settings({20, 20}, 16);
  settings.on_progress = [&](double fraction) { return progress.emplace_back(fraction) < enough; };
  CHECK(renderer.render(scene, ahead(), settings).stats.path_samples == 16);
  CHECK(progress == std::vector{0.25, 0.5, 0.75, 1.0});

  enough = 0.5;
  Frame frame = renderer.render(scene, ahead(), settings);
  CHECK(frame.linear == renderer.render(scene, ahead(), path_settings({20, 20}, 8)).linear);
  renderer.render(scene, ahead(), plain_settings({2, 2}), frame);
  CHECK(contains(message_of<ArgumentError>([&] { renderer.refine(1, frame); }), "Mode::path"));
}

}  // namespace
}  // namespace tessera::test
