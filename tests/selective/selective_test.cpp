#include <algorithm>
#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

Settings selective_settings(Mode mode, Size size, const Selective& selective = {}, int msaa = 1) {
  Settings settings = traced_settings(mode, size, msaa);
  settings.outputs.sampled = true;
  settings.selective = selective;
  return settings;
}

bool is_sampled(const Frame& frame, int x, int y) { return frame.sampled(x, y).r == 255; }

// An unlit wall whose green at each pixel of `pixel_camera` is `value(x, y)`.
Scene painted(Size size, const auto& value) {
  Image<Rgba8> image(size);
  count_pixels(size, [&](int x, int y) {
    image(x, y) = {9, static_cast<std::uint8_t>(value(x, y)), 9, 255};
    return true;
  });
  Scene scene;
  const Map map{
      scene.add(Texture{image, {.magnify = Filter::nearest, .minify = Filter::nearest, .mip = MipFilter::none}})};
  const Vec3 half(size.width / 2.0, size.height / 2.0, 1);
  add_square(scene, {.base_color_map = map, .unlit = true}, placed({half.x(), -half.y(), -1}, half));
  return scene;
}

// A reference implementation of the published selective sampling algorithm, with two levels on one tile. It counts the
// pixels at which `frame` differs from it.
class PublishedSteps {
 public:
  PublishedSteps(const Image<Rgba8>& exact, const Frame& frame) : exact_(exact), frame_(frame) {
    std::vector<int> known{0, 4, 8, 12, 15};
    for (const int y : known) {
      for (const int x : known) set_pixel({x, y}, true, 0);
    }
    level(known, {2, 6, 10, 13}, 4, 4);
    level(known, {1, 3, 5, 7, 9, 11, 14}, 2, 8);
  }

  int mismatches = 0;

 private:
  using Pixel = Eigen::Vector2i;

  void set_pixel(const Pixel& at, bool sampled, double interpolated) {
    double& value = values_(at.x(), at.y()) = sampled ? exact_(at.x(), at.y()).g : interpolated;
    mismatches +=
        sampled != is_sampled(frame_, at.x(), at.y()) || std::abs(frame_.color(at.x(), at.y()).g - value) > 0.6;
  }

  void fill(const Pixel& a, const Pixel& at, const Pixel& b, int spacing, double threshold) {
    const double first = values_(a.x(), a.y()), second = values_(b.x(), b.y()), width = (b - a).sum();
    const double excess = std::abs(first - second) * spacing / width - threshold;
    const bool sampled =
        std::abs(excess) < 0.2 ? is_sampled(frame_, at.x(), at.y()) : excess > 0;  // rounding decides a tie
    set_pixel(at, sampled, first + (second - first) * (at - a).sum() / width);
  }

  void level(std::vector<int>& known, const std::vector<int>& added, int spacing, double threshold) {
    const std::vector<int> old = known;
    const auto after = [&](int coordinate) { return std::ranges::upper_bound(old, coordinate); };
    for (const int y : old) {
      for (const int x : added) fill({after(x)[-1], y}, {x, y}, {*after(x), y}, spacing, threshold);
    }
    known.insert(known.end(), added.begin(), added.end());
    std::ranges::sort(known);
    for (const int x : known) {
      for (const int y : added) fill({x, after(y)[-1]}, {x, y}, {x, *after(y)}, spacing, threshold);
    }
  }

  const Image<Rgba8>& exact_;
  const Frame& frame_;
  Eigen::Matrix<double, 16, 16> values_;
};

constexpr Size one_tile{16, 16};

TEST_CASE("selective sampling matches a reference implementation of the published algorithm") {
  Random random(1);
  for (const int contrast : {6, 12, 12, 20, 40}) {
    const Scene scene = painted(one_tile, [&](int, int) { return 100 + random.below(contrast); });
    const Frame exact = renderers()[0].render(scene, pixel_camera(one_tile), plain_settings(one_tile));
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, pixel_camera(one_tile), selective_settings(Mode::ray, one_tile));
      CHECK(PublishedSteps(exact.color, frame).mismatches == 0);
      CHECK(frame.stats.pixels_interpolated > 0);
    }
  }
}

TEST_CASE("a linear ramp is reconstructed exactly from the coarsest grid, even across the border region") {
  constexpr Size size{32, 16};
  const Scene scene = painted(size, [](int x, int y) { return 4 * x + 7 * y; });
  const Frame exact = renderers()[0].render(scene, pixel_camera(size), plain_settings(size));
  FOR_EACH_WIDTH for (const auto& [levels, side] : {std::pair{1, 9}, {2, 5}, {3, 3}, {4, 2}}) {
    const Selective lenient{.thresholds = std::vector<float>(levels, 200)};
    const Frame frame = renderer.render(scene, pixel_camera(size), selective_settings(Mode::ray, size, lenient));
    CHECK(frame.color == exact.color);
    CHECK(frame.stats.pixels_sampled == 2 * side * side);
  }
}

TEST_CASE("sampling thresholds rise with distance from the centre of attention") {
  constexpr Size size{80, 16};
  const Scene scene = painted(size, [](int x, int) { return 3 * x; });
  for (const float attention : {0.0f, 1.0f}) {
    const Selective selective{.thresholds = {2, 2}, .periphery = 6, .attention = {attention, 0.5f}};
    const Frame frame =
        renderers()[0].render(scene, pixel_camera(size), selective_settings(Mode::ray, size, selective));
    CHECK(is_sampled(frame, 1, 0) == (attention == 0));
    CHECK(is_sampled(frame, 65, 0) == (attention == 1));
  }
}

TEST_CASE("nothing is interpolated between instances or across a depth discontinuity") {
  const auto strip = [](double left, double right, double depth) {
    const Vec3 a(left, -16, -depth), b(right, -16, -depth), c(right, 0, -depth), d(left, 0, -depth);
    return std::vector<Triangle>{{a, b, c}, {a, c, d}};
  };
  const Material plain{.unlit = true};
  Scene two_objects, step;
  add_triangles(two_objects, strip(0, 6, 1), plain);
  add_triangles(two_objects, strip(6, 16, 1), plain);
  std::vector<Triangle> both = strip(0, 6, 1);
  std::ranges::copy(strip(6, 16, 30), std::back_inserter(both));
  add_triangles(step, both, plain);
  FOR_EACH_WIDTH for (const Scene& scene : {two_objects, step}) {
    const Frame frame = renderer.render(scene, pixel_camera(one_tile), selective_settings(Mode::ray, one_tile));
    CHECK((is_sampled(frame, 5, 0) && is_sampled(frame, 6, 0)));
    CHECK_FALSE(is_sampled(frame, 14, 0));
  }
}

TEST_CASE("at any size, sampled pixels have their exact values, and depth is never interpolated") {
  Scene scene = mixed_scene(2);
  add_square(scene, {.base_color = {0.5f, 0.5f, 0.5f}, .metallic = 0.5f, .roughness = 0},
             placed({0, 0, -8}, {20, 20, 1}));
  FOR_EACH_WIDTH for (const Mode mode : traced_modes) {
    for (const auto& [size, msaa] : {std::pair{Size{1, 1}, 1}, {{17, 3}, 4}, {{131, 70}, 1}, {{70, 131}, 4}}) {
      Settings settings = selective_settings(mode, size, {}, msaa);
      // The scattered pixels of `ray` have no neighbours, with which to share a rough lobe's rays or to find edges.
      settings.reflections = mode == Mode::hybrid;
      settings.shadows = msaa == 1;
      const Frame frame = renderer.render(scene, ahead(), settings);
      settings.selective.reset();
      const Frame exact = renderer.render(scene, ahead(), settings);
      const auto sampled = [&](int x, int y) { return is_sampled(frame, x, y); };
      const auto inexact = [&](int x, int y) {
        return sampled(x, y) &&
               (rgb(frame.linear(x, y)) - rgb(exact.linear(x, y))).norm() > 1e-3 * (1 + rgb(exact.linear(x, y)).norm());
      };
      CHECK(count_pixels(size, inexact) == 0);
      CHECK(frame.depth == exact.depth);
      CHECK(frame.stats.pixels_sampled == count_pixels(size, sampled));
      CHECK(frame.stats.pixels_sampled + frame.stats.pixels_interpolated == exact.stats.pixels_sampled);
      if (size.width < 64) continue;
      CHECK(frame.stats.pixels_interpolated > 100);
      CHECK(psnr(frame.color, exact.color) > 30);
    }
  }
}

TEST_CASE("in hybrid mode, textures stay exact while shadows use few rays") {
  constexpr Size size{128, 64};
  Random random(3);
  Scene scene = painted(size, [&](int, int) { return random.below(256); });
  Material lit = scene.get(scene.materials()[0]);
  lit.unlit = false;
  scene.replace(scene.materials()[0], lit);
  add_square(scene, {}, placed({50, -30, 5}, {21, 15, 1}));
  scene.add(Light{.intensity = 3, .direction = {0, 0, -1}});
  FOR_EACH_WIDTH {
    const Frame exact = renderer.render(scene, pixel_camera(size), traced_settings(Mode::hybrid, size));
    const Frame frame = renderer.render(scene, pixel_camera(size), selective_settings(Mode::hybrid, size));
    CHECK(frame.color == exact.color);
    CHECK(frame.stats.rays * 6 < exact.stats.rays);
  }
}

// The two pixels from which `pixel` is interpolated, with two levels. On the coarsest grid, both are `pixel` itself.
std::array<Eigen::Vector2i, 2> interpolation_sources(const Eigen::Vector2i& pixel) {
  const auto level = [](int coordinate) { return "0212021202120120"[coordinate % 16] - '0'; };
  const int axis = level(pixel.y()) >= level(pixel.x()) ? 1 : 0, own = level(pixel[axis]);
  std::array ends{pixel, pixel};
  while (own > 0 && level(ends[0][axis]) >= own) --ends[0][axis];
  while (own > 0 && level(ends[1][axis]) >= own) ++ends[1][axis];
  return ends;
}

TEST_CASE("in hybrid mode, uniform lighting traces one ray for each pixel on the coarsest grid or an edge") {
  constexpr Size size{96, 80};
  Random random(4);
  Scene scene;
  for (int i = 0; i < 40; ++i) {
    const Vec3 half(0.5 * (1 + random.below(30)), 0.5 * (1 + random.below(30)), 1);
    add_square(scene, {}, placed({random.below(90) - 5 + half.x(), 5 - random.below(70) - half.y(), -1.0 - i}, half));
  }
  scene.add(Light{.intensity = 3, .direction = {0, 0, -1}});
  Settings settings = selective_settings(Mode::hybrid, size);
  settings.outputs.instance_ids = true;
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render(scene, pixel_camera(size), settings);
    const auto needs_ray = [&](int x, int y) {
      const auto [a, b] = interpolation_sources({x, y});
      const Image<std::uint32_t>& ids = frame.instance_ids;
      return ids(x, y) != 0 && (a == b || ids(a.x(), a.y()) != ids(x, y) || ids(b.x(), b.y()) != ids(x, y));
    };
    CHECK(frame.stats.rays == count_pixels(size, needs_ray));
    CHECK(count_pixels(size, [&](int x, int y) {
            return frame.instance_ids(x, y) != 0 && is_sampled(frame, x, y) != needs_ray(x, y);
          }) == 0);
    CHECK(frame.stats.pixels_interpolated > frame.stats.rays);
  }
}

}  // namespace
}  // namespace tessera::test
