#include <algorithm>
#include <cmath>

#include "cull/nbuffer.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("an N-buffer returns the minimum over any rectangle") {
  Random random(1);
  NBuffer buffer;
  for (const Size size : {Size{1, 1}, {40, 1}, {16, 16}, {37, 23}, {5, 64}}) {
    Image<float> values(size);
    for (float& value : values.pixels()) value = static_cast<float>(random.between(-1, 1));
    buffer.build(values.pixels(), size);
    for (int i = 0; i < 300; ++i) {
      const int left = random.below(size.width), top = random.below(size.height);
      const Rect rect{left, top, left + random.below(size.width - left), top + random.below(size.height - top)};
      float minimum = 2;
      for (int y = rect.top; y <= rect.bottom; ++y)
        minimum = std::min(minimum, *std::min_element(&values(rect.left, y), &values(rect.right, y) + 1));
      REQUIRE(buffer.minimum(rect) == minimum);
    }
  }
}

constexpr Size warp_size{512, 384};

// The fractions of Hi-Z texels whose warped depth is missing (`holes`), or outside the range of the true depths around
// them (`wrong`).
struct WarpErrors {
  explicit WarpErrors(const Frame& frame) {
    for (int y = 8; y < warp_size.height - 16; y += 8) {
      for (int x = 8; x < warp_size.width - 16; x += 8) {
        const auto [low, high] = std::minmax({frame.depth(x - 6, y - 6), frame.depth(x + 14, y - 6),
                                              frame.depth(x - 6, y + 14), frame.depth(x + 14, y + 14)});
        const float warped = frame.warped_depth(x, y);
        (warped == 0 ? holes : wrong) += warped < 0.998 * low || warped > 1.002 * high ? 1.0 / (61 * 45) : 0;
      }
    }
  }

  double holes = 0, wrong = 0;
};

Frame render_with_warp(Renderer& renderer, const Scene& scene, const Camera& camera) {
  return renderer.render(scene, camera,
                         {.size = warp_size, .outputs = {.color = false, .depth = true, .warped_depth = true}});
}

TEST_CASE("the warped depth of a plane matches its depth from the new pose") {
  Scene scene;
  add_square(scene, {}, placed({0, 0, -10}, {99, 99, 1}));
  const Transform from = look_at({0, 0, 0}, {3, 1, -10}), to = look_at({0.5, -0.2, -1.5}, {3.2, 1, -10}, {0.05, 1, 0});
  FOR_EACH_WIDTH for (const bool perspective : {true, false}) {
    renderer.forget_history();
    const Frame first =
        render_with_warp(renderer, scene, perspective ? Camera::perspective(from) : Camera::orthographic(from, 10));
    CHECK(first.warped_depth == Image<float>(warp_size));
    const WarpErrors errors(
        render_with_warp(renderer, scene, perspective ? Camera::perspective(to) : Camera::orthographic(to, 8)));
    CHECK(errors.holes < 0.01);
    CHECK(errors.wrong == 0);
  }
}

TEST_CASE("the depth warp follows a box in front of a wall, and fills disocclusions with the wall's depth") {
  FOR_EACH_WIDTH for (const bool box_moves : {false, true}) {
    Scene scene;
    add_square(scene, {}, placed({0, 0, -20}, {99, 99, 1}));
    const InstanceId box = add_cube(scene, {}, placed({0, 0, -5}, {1, 1, 0.1}));
    renderer.forget_history();
    render_with_warp(renderer, scene, ahead(45));
    if (box_moves) scene.set_transform(box, placed({0.6, 0, -5}, {1, 1, 0.1}));
    const Frame frame =
        render_with_warp(renderer, scene, box_moves ? ahead(45) : Camera::perspective(moved({-0.6, 0, 0})));
    const WarpErrors errors(frame);
    CHECK(errors.wrong < 0.002);
    CHECK(errors.holes < 0.03);
    CHECK(frame.warped_depth(390, 192) == doctest::Approx(4.9));  // newly occluded
    CHECK(frame.warped_depth(204, 192) == doctest::Approx(20));   // disoccluded
  }
}

TEST_CASE("the occlusion predictor culls occluded boxes, and never a visible one if the camera is unchanged") {
  Random random(4);
  Scene scene;
  for (int i = 0; i < 12; ++i) add_cube(scene, {}, placed(random.in_cube(3) - Vec3(0, 0, 7), {1, 1, 0.2}));
  std::vector<Bounds> boxes;
  for (int i = 0; i < 150; ++i) {
    const Vec3 corner = random.in_cube(6) - Vec3(0, 0, 13);
    boxes.emplace_back(corner, corner + random.in_cube(0.8).cwiseAbs());
  }
  const Settings settings{.size = {320, 240}, .outputs = {.color = false, .depth = true}};
  const Camera next = Camera::perspective(look_at({0.3, 0, -0.3}, {0.6, 0, -9}), 50);
  const Image<float> before = renderers()[0].render(scene, ahead(50), settings).depth,
                     after = renderers()[0].render(scene, next, settings).depth;
  std::vector<bool> is_visible;
  for (const Bounds& box : boxes) {
    Scene with = scene;
    add_cube(with, {}, placed(box.center(), box.sizes() / 2));
    is_visible.push_back(renderers()[0].render(with, next, settings).depth != after);
  }

  FOR_EACH_WIDTH {
    OcclusionPredictor predictor({.simd = renderer.simd()});
    const auto missed = [&](const std::vector<bool>& predictions) {
      return count_pixels({150, 1}, [&](int i, int) { return is_visible[i] && !predictions[i]; });
    };
    const std::vector<bool> predicted = predictor.visible(before, ahead(50), next, boxes),
                            confirmed = predictor.visible(after, next, next, boxes);
    CHECK(missed(predicted) <= 2);
    CHECK(missed(confirmed) == 0);
    CHECK(2 * std::ranges::count(predicted, false) > std::ranges::count(is_visible, false));
    const std::array special{Bounds(), Bounds(Vec3(-1, -1, -1), Vec3(1, 1, 1)), Bounds(Vec3(0, 0, 5), Vec3(1, 1, 6)),
                             Bounds(Vec3::Constant(-INFINITY), Vec3::Constant(INFINITY))};
    CHECK(predictor.visible(before, ahead(50), next, special) == std::vector{false, true, false, true});
    CHECK(contains(message_of([&] { (void)predictor.visible({}, next, next, boxes); }), "depth image"));
  }
}

}  // namespace
}  // namespace tessera::test
