// The lenses that bend straight lines, against the formulas of OpenCV's calib3d manual.
#include <cmath>
#include <numbers>

#include "support/scenes.h"

namespace tessera::test {
namespace {

constexpr Size lens_size{96, 64};

struct PublishedLens {
  Camera camera;
  std::function<ImagePoint(const Vec3&)> formula;  // It takes a point in OpenCV's camera space.
};

std::vector<PublishedLens> published_lenses() {
  const Transform extrinsics = Camera::perspective(look_at({0.2, 0.1, 0.3}, {0, 0.3, -4}, {0.1, 1, 0})).extrinsics();
  const auto rational = [](const Vec3& p) {
    const double x = p.x() / p.z(), y = p.y() / p.z(), r2 = x * x + y * y;
    const double radial =
        (1 + 0.6 * r2 - 0.2 * r2 * r2 + 0.03 * r2 * r2 * r2) / (1 + 0.9 * r2 - 0.1 * r2 * r2 + 0.02 * r2 * r2 * r2);
    return ImagePoint{70 * (x * radial + 2 * 0.003 * x * y - 0.002 * (r2 + 2 * x * x)) + 47 + 0.5,
                      68 * (y * radial + 0.003 * (r2 + 2 * y * y) - 2 * 0.002 * x * y) + 33 + 0.5, p.z()};
  };
  const auto fisheye = [](const Vec3& p) {
    const double r = p.head<2>().norm(), t = std::atan2(r, p.z()), t2 = t * t;
    const double distorted = t * (1 + t2 * (0.03 + t2 * (-0.004 + t2 * (0.001 - 0.00002 * t2))));
    return ImagePoint{25 * distorted * p.x() / r + 47 + 0.5, 24 * distorted * p.y() / r + 33 + 0.5, p.norm()};
  };
  const auto panorama = [](const Vec3& p) {
    return ImagePoint{lens_size.width * (0.5 + std::atan2(p.x(), p.z()) / (2 * std::numbers::pi)),
                      lens_size.height * (0.5 + std::asin(p.y() / p.norm()) / std::numbers::pi), p.norm()};
  };
  const Camera first = Camera::opencv({70, 68, 47, 33, {0.6, -0.2, 0.003, -0.002, 0.03, 0.9, -0.1, 0.02}}, extrinsics);
  return {
      {first, rational},
      {Camera::fisheye({25, 24, 47, 33, {.k1 = 0.03, .k2 = -0.004, .k3 = 0.001, .k4 = -0.00002}}, extrinsics), fisheye},
      {Camera::equirectangular(first.pose()), panorama}};
}

double image_distance(const ImagePoint& a, const ImagePoint& b) {
  return Vec3(a.x - b.x, a.y - b.y, a.depth - b.depth).norm();
}

TEST_CASE("each lens projects and unprojects by its published formula") {
  Random random(1);
  for (const PublishedLens& lens : published_lenses()) {
    for (int i = 0; i < 100; ++i) {
      const ImagePoint pixel{random.between(0, lens_size.width), random.between(0, lens_size.height),
                             random.between(1, 9)};
      const Vec3 point = lens.camera.unproject(pixel, lens_size);
      CHECK(image_distance(lens.formula(lens.camera.extrinsics() * point), pixel) < 1e-8);
      CHECK(image_distance(lens.camera.project(point, lens_size), pixel) < 1e-8);
    }
  }
}

TEST_CASE("in every mode, the surface in a pixel projects onto that pixel's centre by the published formula") {
  Scene scene = mixed_scene(1);
  add_cube(scene, {.double_sided = true}, placed(Vec3::Zero(), Vec3::Constant(9)));
  for (const PublishedLens& lens : published_lenses()) {
    FOR_EACH_WIDTH for (const Mode mode : all_modes) {
      const Frame frame = renderer.render(
          scene, lens.camera,
          {.size = lens_size, .mode = mode, .outputs = {.color = false, .depth = true, .positions = true}});
      CHECK(count_pixels(lens_size, [&](int x, int y) {
              const ImagePoint seen = lens.formula(lens.camera.extrinsics() * Vec3(frame.positions(x, y).data()));
              return !(image_distance(seen, {x + 0.5, y + 0.5, frame.depth(x, y)}) < 2e-3);
            }) == 0);
    }
  }
}

TEST_CASE("through a lens, hybrid has the picture of ray, and raster that of ray without secondary rays") {
  Scene scene = mixed_scene(2);
  add_square(scene, {.alpha = 0.5f, .alpha_mode = AlphaMode::blend}, placed({-0.3, 0, -1.5}, Vec3::Constant(0.4)));
  for (const PublishedLens& lens : published_lenses()) {
    const auto picture = [&](Mode mode, bool traced) {
      return renderers()[0]
          .render(scene, lens.camera, {.size = lens_size, .mode = mode, .shadows = traced, .reflections = traced})
          .color;
    };
    CHECK(picture(Mode::hybrid, true) == picture(Mode::ray, true));
    CHECK(psnr(picture(Mode::raster, true), picture(Mode::ray, false)) > 50);
  }
}

TEST_CASE("points and lines land where the formula puts them, and triangles hide them") {
  const std::array<float, 6> ends{-2, 1, -3, 2, 1.5f, -3};
  const std::array<float, 6> points{0.5f, -1, -3, -1.5f, -0.5f, -3};
  Scene scene;
  const InstanceId line = scene.add(Instance{scene.add(Mesh{.positions = ends, .topology = Topology::lines})});
  const InstanceId cloud = scene.add(Instance{scene.add(Mesh{.positions = points, .topology = Topology::points})});
  const InstanceId cover = add_square(scene, {}, placed({-1, -0.3, -2}, Vec3::Constant(0.4)));
  add_square(scene, {}, placed({0, 0, -4}, Vec3::Constant(9)));
  for (const PublishedLens& lens : published_lenses()) {
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(
          scene, lens.camera,
          {.size = lens_size, .outputs = {.depth = true, .instance_ids = true}, .point_size = 3, .line_width = 3});
      const auto check_at = [&](const Vec3& point, InstanceId expected) {
        const auto [x, y, depth] = lens.formula(lens.camera.extrinsics() * point);
        CHECK(frame.instance_ids(static_cast<int>(x), static_cast<int>(y)) == expected.number());
        if (expected == cloud) CHECK(frame.depth(static_cast<int>(x), static_cast<int>(y)) == doctest::Approx(depth));
      };
      check_at({0.5, -1, -3}, cloud);
      check_at({-1.5, -0.5, -3}, cover);
      for (int i = 2; i < 19; ++i) check_at(Vec3(-2, 1, -3) + Vec3(4, 0.5, 0) * i / 20, line);
    }
  }
}

TEST_CASE("a lens refuses coefficients and uses that are not its own") {
  CHECK(contains(message_of<ArgumentError>([] {
                   std::ignore = Camera::fisheye({9, 9, 4, 4, {0, 0, 0.1}}, Transform::Identity());
                 }),
                 "p1"));
  CHECK(contains(
      message_of<ArgumentError>([] { std::ignore = Camera::framing({}, {.projection = Projection::fisheye}); }),
      "framing"));
}

}  // namespace
}  // namespace tessera::test
