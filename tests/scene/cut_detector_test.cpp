#include "scene/cut_detector.h"

#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("a frame is a cut if most depth samples move by more than a fifth of it") {
  // At 90 degrees, a step of 1 moves a point at depth d by 1 / (2 d) of the frame.
  const Camera before = ahead(), after = Camera::perspective(moved({1, 0, 0}), 90);
  CutDetector cuts(before, after, {100, 100});
  CHECK(cuts.add_depth_sample({50, 50, 5}) == doctest::Approx(0.1));
  CHECK(cuts.add_depth_sample({50, 50, 2}) == doctest::Approx(0.25));
  CHECK_FALSE(cuts.is_cut());
  CHECK(cuts.add_depth_sample({50, 50, 1}) == doctest::Approx(0.5));
  CHECK(cuts.is_cut());
  CHECK(cuts.add_depth_sample({50, 50, 1}, moved({1, 0, 0})) == doctest::Approx(0));
  CHECK_FALSE(cuts.is_cut());
}

TEST_CASE("a frame is a cut if the camera turns far, or if the scene's content jumps") {
  const Camera still = ahead();
  const auto is_cut_after_turn = [&](double radians) {
    const Camera turned = Camera::perspective(Transform(Eigen::AngleAxisd(radians, Vec3::UnitY())), 90);
    return CutDetector(still, turned, {100, 100}).is_cut();
  };
  CHECK_FALSE(is_cut_after_turn(0.5));
  CHECK(is_cut_after_turn(0.6));

  const auto is_cut_after_exchange = [&](std::size_t exchanged, std::size_t triangles) {
    CutDetector cuts(still, still, {100, 100});
    cuts.add_exchanged_instances(exchanged, {.triangles = 100, .instances = 10},
                                 {.triangles = triangles, .instances = 10});
    return cuts.is_cut();
  };
  CHECK_FALSE(is_cut_after_exchange(5, 140));
  CHECK(is_cut_after_exchange(6, 100));
  CHECK(is_cut_after_exchange(1, 160));
}

}  // namespace
}  // namespace tessera::test
