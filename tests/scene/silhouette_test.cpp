// Silhouette framing. The oracle projects every corner of every triangle.
#include "support/scenes.h"

namespace tessera::test {
namespace {

using Span2d = Eigen::AlignedBox2d;

// Returns the box that the triangles span, in fractions of the picture.
Span2d span_in_picture(const std::vector<Triangle>& triangles, const Camera& camera, Size size = {1000, 1000}) {
  Span2d span;
  for (const Triangle& triangle : triangles) {
    for (const Vec3& corner : triangle) {
      const ImagePoint point = camera.project(corner, size);
      REQUIRE(point.depth > 0);
      span.extend(Eigen::Vector2d(point.x / size.width, point.y / size.height));
    }
  }
  return span;
}

std::vector<Triangle> transformed_triangles(std::vector<Triangle> triangles, const Transform& transform) {
  for (Triangle& triangle : triangles) {
    for (Vec3& corner : triangle) corner = transform * corner;
  }
  return triangles;
}

Scene scene_of_parts(const std::vector<std::vector<Triangle>>& parts) {
  Scene scene;
  for (const std::vector<Triangle>& part : parts) add_triangles(scene, part, {});
  return scene;
}

TEST_CASE("any silhouette is centred, and reaches the margin") {
  Random random(1);
  for (int round = 0; round < 60; ++round) {
    Transform shape = moved(random.in_cube(100));
    shape.rotate(Eigen::AngleAxisd(random.between(0, 6), random.in_cube(1).normalized()));
    shape.scale(Vec3(random.in_cube(1.5).array().exp()));
    const std::vector<Triangle> rock = transformed_triangles(ball(3 + random.below(20), 0.5, random), shape);
    const Size size{100 + random.below(300), 100 + random.below(300)};
    const SilhouetteFraming framing{1.0 * size.width / size.height, random.in_cube(1), random.between(5, 60),
                                    round % 3 == 0 ? Projection::orthographic : Projection::perspective,
                                    random.between(0, 0.3)};
    const Camera camera =
        frame_silhouette(scene_of_parts({rock}), {random.between(-400, 400), random.between(-90, 90)}, framing);
    const Span2d span = span_in_picture(rock, camera, size);
    CAPTURE(round);
    CHECK(std::abs(span.sizes().maxCoeff() - (1 - 2 * framing.margin)) < 0.01);
    CHECK((span.center().array() - 0.5).abs().maxCoeff() < 0.01);
  }
}

TEST_CASE("azimuth and elevation are measured from the front of the up axis") {
  Scene scene;
  add_cube(scene, {}, Transform::Identity());
  const auto side = [&](ViewAngle angle) { return Vec3(frame_silhouette(scene, angle).pose().linear().col(2)); };
  CHECK(side({0, 0}).isApprox(Vec3::UnitZ()));
  CHECK(side({90, 0}).isApprox(Vec3::UnitX()));
  CHECK(side({0, 90}).isApprox(Vec3::UnitY()));
  scene.set_up_axis({0, 0, 2});
  CHECK(side({0, 0}).isApprox(-Vec3::UnitY()));
  CHECK(side({90, 0}).isApprox(Vec3::UnitX()));
  CHECK(side({0, -90}).isApprox(-Vec3::UnitZ()));
  CHECK(deserialize(serialize(scene)).up_axis() == Vec3(0, 0, 2));
}

TEST_CASE("framing ignores far specks, but no real part") {
  Random random(2);
  const std::vector<Triangle> body = ball(20, 0, random);
  const auto speck = [](const Vec3& at, double size) {
    return std::vector<Triangle>{{at, at + Vec3(size, 0, 0), at + Vec3(0, size, 0)}};
  };
  const auto width_beside = [&](const std::vector<std::vector<Triangle>>& others) {
    std::vector<std::vector<Triangle>> parts = others;
    parts.push_back(body);
    return span_in_picture(body, frame_silhouette(scene_of_parts(parts))).sizes().maxCoeff();
  };
  CHECK(width_beside({speck({8, 0, 0}, 0.01)}) > 0.85);
  CHECK(width_beside({speck({0, -300, 0}, 0.3), speck({1e6, 0, 0}, 0.1)}) > 0.85);

  const std::vector<std::vector<Triangle>> real_parts{
      transformed_triangles(ball(3, 0, random), placed({20, 0, 0}, Vec3::Constant(0.1))),  // a moon
      transformed_triangles(ball(3, 0, random), moved({5000, 0, 0})),                      // a far twin
      {{Vec3(0, 1, 0), Vec3(0.01, 1, 0), Vec3(0, 12, 0)}},                                 // an aerial
      speck({-30, -30, -1}, 60),                                                           // a backdrop
      speck({1.8, 0, 0}, 0.01)};                                                           // a near speck
  for (const std::vector<Triangle>& part : real_parts) {
    const Span2d span = span_in_picture(part, frame_silhouette(scene_of_parts({body, part})));
    CHECK(Span2d(Eigen::Vector2d(0.06, 0.06), Eigen::Vector2d(0.94, 0.94)).contains(span));
  }
}

TEST_CASE("a few far points are strays, and a far cluster is not") {
  Random random(3);
  const auto distance_with = [&](int far_points) {
    std::vector<float> positions;
    for (int i = 0; i < 3000 + far_points; ++i) {
      for (const double value : Vec3(random.in_cube(1) + Vec3(i < 3000 ? 0 : 100, 0, 0)))
        positions.push_back(static_cast<float>(value));
    }
    Scene scene;
    scene.add(Instance{scene.add(Mesh{.positions = positions, .topology = Topology::points})});
    return frame_silhouette(scene).pose().translation().norm();
  };
  CHECK(distance_with(5) < 10);
  CHECK(distance_with(200) > 100);
}

TEST_CASE("a turntable and a sheet keep one scale, at which every view and every pose fits") {
  Random random(4);
  const std::vector<Triangle> plank = transformed_triangles(ball(6, 0.2, random), placed({5, 2, 1}, {3, 1, 0.3})),
                              raised = transformed_triangles(plank, moved({0, 1, 0}));
  const std::array poses{scene_of_parts({plank}), scene_of_parts({raised})};
  const SilhouetteFraming flat{.projection = Projection::orthographic};
  for (const std::vector<Camera>& cameras :
       {frame_turntable(poses, 100), frame_turntable(poses, 7, {}, flat), frame_views(poses, standard_views(), flat)}) {
    Span2d all;
    for (const Camera& camera : cameras) {
      all.extend(span_in_picture(plank, camera)).extend(span_in_picture(raised, camera));
      CHECK(camera.intrinsics({9, 9}).fy == cameras[0].intrinsics({9, 9}).fy);
    }
    CHECK(std::abs(all.sizes().maxCoeff() - 0.86) < 0.01);
  }
  const std::vector<Camera> four = frame_turntable(poses, 4);
  const auto eye = [&](int i) { return Vec3(four[i].pose().translation()); };
  CHECK((eye(0) + eye(2)).isApprox(eye(1) + eye(3)));
  CHECK(eye(0).y() == doctest::Approx(eye(1).y()));
}

TEST_CASE("framing copes with nothing, a point and a line along the view, and refuses bad values") {
  CHECK(frame_silhouette({}).pose().matrix().allFinite());
  for (const std::vector<float>& positions : {std::vector<float>{1, 2, 3}, {0, 0, 0, 0, 0, 1}}) {
    Scene scene;
    scene.add(Instance{scene.add(Mesh{.positions = positions, .topology = Topology::points})});
    CHECK(frame_silhouette(scene, {0, 0}).project(scene.bounds().max(), {10, 10}).depth > 0);
  }
  CHECK_THROWS_AS(std::ignore = frame_silhouette({}, {0, 91}), ArgumentError);
  CHECK_THROWS_AS(std::ignore = frame_silhouette({}, {}, {.up = Vec3::Zero()}), ArgumentError);
  CHECK_THROWS_AS(std::ignore = frame_silhouette({}, {}, {.margin = 0.5}), ArgumentError);
  CHECK_THROWS_AS(std::ignore = frame_turntable({}, 3), ArgumentError);
}

}  // namespace
}  // namespace tessera::test
