#include <algorithm>
#include <cmath>

#include "api/dispatch.h"
#include "core/threads.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("summed-area table queries equal direct sums, for any size and stencil") {
  Random random(1);
  for (const Size size : {Size{1, 1}, Size{32, 64}, Size{75, 41}}) {
    Image<float> values(size), sums(size);
    for (float& value : values.pixels()) value = static_cast<float>(random.between(100, 101));
    for (const float radius : {0.0f, 1.5f, 7.0f, 90.0f}) {
      const Stencil disc = Stencil::disc(radius);
      Image<double> direct(size);
      const auto add_around = [&](int x, int y) {
        return count_pixels(size, [&](int u, int v) {
          const bool inside = std::ranges::any_of(disc.steps, [&](Point half_size) {
            return std::abs(u - x) <= half_size.x && std::abs(v - y) <= half_size.y;
          });
          direct(x, y) += inside ? values(u, v) : 0;
          return inside;
        });
      };
      for (int i = 0; i < size.width * size.height; i += 23) add_around(i % size.width, i / size.width);
      FOR_EACH_WIDTH {
        SummedArea table(choose_kernels(renderer.simd()).frame.summed_area);
        Arena(0).run([&] {
          table.build(size, [&](int y, float* row) { std::copy_n(&values(0, y), size.width, row); });
          table.query(disc, [&](int y, const float* row) { std::copy_n(row, size.width, &sums(0, y)); });
        });
        CHECK(count_pixels(size, [&](int x, int y) {
                return direct(x, y) > 0 && std::abs(sums(x, y) / direct(x, y) - 1) > 1e-6;
              }) == 0);
      }
    }
  }
}

Settings thin_lens_settings(Mode mode, double aperture, double focus) {
  Settings settings = traced_settings(mode, {64, 64}, 4);
  settings.samples = 16;
  settings.depth_of_field = {aperture, focus};
  return settings;
}

TEST_CASE("depth of field matches a thin lens's circle of confusion, near and far, in raster and path modes") {
  for (const double depth : {1.0, 4.0}) {
    Scene scene;
    add_square(scene, {.unlit = true}, placed({-9, 0, -depth}, {9, 9, 1}));
    add_square(scene, {.base_color = {0, 0, 0}, .unlit = true}, placed({9, 0, -depth}, {9, 9, 1}));
    const double radius = 0.5 * std::abs(1 / depth - 0.5) * 32;
    for (const Mode mode : {Mode::raster, Mode::path}) {
      FOR_EACH_WIDTH {
        const Frame frame = renderer.render(scene, ahead(), thin_lens_settings(mode, 1, 2));
        // The light that spills over the edge has a first moment of radius^2 / 16, where `radius` is that of the circle
        // of confusion.
        double moment = 0;
        for (int y = 16; y < 48; ++y) {
          for (int x = 32; x < 64; ++x) moment += frame.linear(x, y).r * (x - 31.5) / 32;
        }
        CHECK(std::sqrt(16 * moment) == doctest::Approx(radius).epsilon(0.06));
        CHECK(frame.depth(32, 32) == doctest::Approx(depth));
      }
    }
  }
}

TEST_CASE("an object in focus does not bleed into a blurred background, and a blurred foreground spreads") {
  Scene scene;
  add_square(scene, {.base_color = {0, 0, 1}, .unlit = true}, placed({0, 0, -4}, {9, 9, 1}));
  add_square(scene, {.base_color = {1, 0, 0}, .unlit = true}, placed({-1, 0, -1}, {1, 2, 1}));
  FOR_EACH_WIDTH {
    const Frame near = renderer.render(scene, ahead(), thin_lens_settings(Mode::raster, 0.6, 1));
    CHECK(count_pixels({64, 64}, [&](int x, int y) {
            return !rgb(near.linear(x, y)).isApprox(x < 32 ? Vec3::UnitX() : Vec3::UnitZ(), 0.01);
          }) == 0);
    const Frame far = renderer.render(scene, ahead(), thin_lens_settings(Mode::raster, 0.6, 4));
    CHECK(far.linear(34, 32).r > 0.2);
    CHECK(far.linear(29, 32).b > 0.1);
    CHECK(far.linear(45, 32).r < 0.001);
  }
}

TEST_CASE("bloom adds a fraction of the light above the threshold, which fades with distance") {
  Scene scene;
  add_square(scene, {.emissive = {41, 41, 41}}, placed({0, 0, -1}, {0.05, 0.05, 1}));
  Settings settings = plain_settings({80, 80});
  settings.background = {{0, 0, 0, 255}};
  FOR_EACH_WIDTH {
    settings.bloom = Bloom{.strength = 0.5f, .radius = 0.3f, .threshold = 1};
    const Frame frame = renderer.render(scene, ahead(), settings);
    CHECK(mean_of(frame.linear).x() * 80 * 80 == doctest::Approx(16 * (41 + 0.5 * 40)).epsilon(1e-3));
    CHECK((frame.color(44, 40).r > frame.color(52, 40).r && frame.color(52, 40).r > 0 && frame.color(79, 40).r == 0));
    settings.bloom->threshold = 41;
    CHECK(renderer.render(scene, ahead(), settings).color(44, 40).r == 0);
  }
}

}  // namespace
}  // namespace tessera::test
