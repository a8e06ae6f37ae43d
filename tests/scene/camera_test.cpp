#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("look_at gives a rotation that faces the target, even along the up axis") {
  for (const Vec3& target : {Vec3(3, -1, 2), Vec3(0, -5, 0), Vec3(0, 5, 0)}) {
    const Transform pose = look_at(Vec3::Zero(), target);
    CHECK(pose.linear().isUnitary(1e-12));
    CHECK(pose.linear().determinant() == doctest::Approx(1));
    CHECK((pose * Vec3(0, 0, -target.norm())).isApprox(target));
    CHECK(pose.linear().col(0).y() == doctest::Approx(0));
  }
  CHECK(look_at(Vec3::UnitY(), Vec3::Zero()).linear().col(0) == Vec3::UnitX());
}

TEST_CASE("a framing camera sees every corner of the box, and fits the box tightly") {
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    Bounds box(random.in_cube(100));
    box.extend(box.min() + random.in_cube(5));
    const Framing framing{.aspect = random.between(0.3, 3),
                          .direction = random.in_cube(1),
                          .fov = random.between(10, 120),
                          .projection = i % 2 == 0 ? Projection::perspective : Projection::orthographic};
    const Camera camera = Camera::framing(box, framing);
    double extent = 0;
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3 p = camera.pose().inverse() * box.corner(static_cast<Bounds::CornerType>(corner));
      REQUIRE(p.z() < 0);
      extent = std::max(extent, 2 * std::max(std::abs(p.y()), std::abs(p.x()) / framing.aspect) *
                                    camera.intrinsics({1, 1}).fy /
                                    (camera.projection() == Projection::perspective ? -p.z() : 1));
    }
    CHECK(extent < 1);
    CHECK(extent > 0.9);
  }
}

TEST_CASE("a rotation that is rounded to four decimals is accepted, and an exact one is kept bit for bit") {
  Random random(4);
  for (int i = 0; i < 200; ++i) {
    const Transform exact = look_at(random.in_cube(5), random.in_cube(5), random.in_cube(1));
    CHECK(Camera::perspective(exact).pose().matrix() == exact.matrix());
    Transform rounded = exact;
    rounded.linear() = (exact.linear() * 1e4).array().round() / 1e4;
    const Transform accepted = Camera::opencv({100, 100}, rounded).extrinsics();
    CHECK((accepted.linear() - exact.linear()).cwiseAbs().maxCoeff() < 1e-4);
    CHECK(accepted.translation().isApprox(exact.translation(), 2e-4));
    CHECK((accepted.linear().transpose() * accepted.linear()).isIdentity(1e-4));
  }
  CHECK_THROWS_AS(ahead().set_pose(Transform(Eigen::Scaling(1.001, 1.0, 1.0))), ArgumentError);
}

TEST_CASE("invalid cameras are rejected") {
  const Transform identity = Transform::Identity();
  CHECK_THROWS_AS(std::ignore = look_at(Vec3::Ones(), Vec3::Ones()), ArgumentError);
  CHECK_THROWS_AS(std::ignore = Camera::perspective(identity, 180), ArgumentError);
  CHECK_THROWS_AS(std::ignore = Camera::orthographic(identity, NAN), ArgumentError);
  CHECK_THROWS_AS(ahead().set_pose(identity * Eigen::Scaling(2.0)), ArgumentError);
  CHECK_THROWS_AS(ahead().set_pose(identity * Eigen::Scaling(-1.0, 1.0, 1.0)), ArgumentError);
  CHECK_THROWS_AS(ahead().set_clip(0, 1), ArgumentError);
  CHECK_THROWS_AS(ahead().set_clip(2, 1), ArgumentError);
}

TEST_CASE("an OpenCV camera projects as K [R|t] does, and returns its intrinsics and extrinsics") {
  const Transform extrinsics = moved({0.3, -0.2, 5}).rotate(Eigen::AngleAxisd(0.7, Vec3(1, 2, 3).normalized()));
  const Camera camera = Camera::opencv({300, 280, 171.3, 102.6}, extrinsics);
  const Vec3 point(0.4, -0.7, 0.9),
      image = Eigen::Matrix3d{{300, 0, 171.3}, {0, 280, 102.6}, {0, 0, 1}} * (extrinsics * point);
  const auto [x, y, depth] = camera.project(point, {320, 240});
  CHECK(Vec3(x - 0.5, y - 0.5, depth).isApprox(Vec3(image.x() / image.z(), image.y() / image.z(), image.z())));
  CHECK(camera.extrinsics().isApprox(extrinsics));
  CHECK(camera.intrinsics({9, 9}).cx == 171.3);
  CHECK(std::isnan(camera.project(extrinsics.inverse() * Vec3(0, 0, -1), {320, 240}).x));
}

TEST_CASE("an OpenGL camera projects as its matrices and a viewport do, and has their near and far planes") {
  const Transform view = moved({0.3, -0.2, -5}).rotate(Eigen::AngleAxisd(0.7, Vec3::UnitY()));
  const Matrix4 frustum{{1.2, 0, 0.1, 0}, {0, 1.7, -0.3, 0}, {0, 0, -11.0 / 7, -36.0 / 7}, {0, 0, -1, 0}};
  const Matrix4 box{{0.4, 0, 0, 0.1}, {0, 0.5, 0, -0.2}, {0, 0, -2.0 / 7, -11.0 / 7}, {0, 0, 0, 1}};
  for (const Matrix4& projection : {frustum, box}) {
    const Camera camera = Camera::opengl(projection, view);
    const Vec3 point(0.4, -0.7, 0.9), ndc = (projection * (view * point).homogeneous()).hnormalized();
    const ImagePoint image = camera.project(point, {200, 100});
    CHECK(Vec3(image.x, image.y, image.depth)
              .isApprox(Vec3(100 + 100 * ndc.x(), 50 - 50 * ndc.y(), -(view * point).z())));
    CHECK(Eigen::Vector2d(*camera.near_depth(), *camera.far_depth()).isApprox(Eigen::Vector2d(2, 9)));
    CHECK(contains(message_of<ArgumentError>([&] { return Camera::opengl(projection.transpose(), view); }),
                   "transposed"));
  }
  const Matrix4 infinite_far{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, -1, -0.2}, {0, 0, -1, 0}};
  CHECK(!Camera::opengl(infinite_far, view).far_depth());
  CHECK(contains(message_of<ArgumentError>([&] { return Camera::opengl(infinite_far.transpose(), view); }),
                 "transposed"));
  CHECK(contains(
      message_of<ArgumentError>([&] { return Camera::opengl(infinite_far, Transform(view.matrix().transpose())); }),
      "transposed"));
}

TEST_CASE("unproject inverts any lens distortion, up to the radius where the distortion folds over") {
  Random random(5);
  for (int i = 0; i < 300; ++i) {
    const Distortion distortion{random.between(-0.4, 0.4), random.between(-0.1, 0.1), random.between(-0.01, 0.01),
                                random.between(-0.01, 0.01), random.between(-0.02, 0.02)};
    const Camera camera = Camera::opencv({300, 280, 171.3, 102.6, distortion}, Transform::Identity());
    const Vec3 point = random.in_cube(1) + Vec3(0, 0, 3);
    CHECK(camera.unproject(camera.project(point, {}), {}).isApprox(point, 1e-9));
  }
  const Camera barrel = Camera::opencv({100, 100, 0, 0, {.k1 = -1.0 / 3}},
                                       Transform::Identity());  // the distortion folds over at 45 degrees
  CHECK(barrel.project({0.9, 0, 1}, {}).x == doctest::Approx(66.2));
  CHECK(std::isnan(barrel.project({1.1, 0, 1}, {}).x));
  CHECK(barrel.unproject({68, 0.5, 1}, {}).hasNaN());
}

TEST_CASE("an invalid OpenCV camera is rejected with the cause") {
  const auto refusal = [](const Intrinsics& lens, const Vec3& scale) {
    return message_of<ArgumentError>([&] { return Camera::opencv(lens, placed(Vec3::Zero(), scale)); });
  };
  CHECK(contains(refusal({0, 1}, {1, 1, 1}), "focal length fx"));
  CHECK(contains(refusal({1, 1, NAN}, {1, 1, 1}), "principal point"));
  CHECK(contains(refusal({1, 1}, {1, -1, 1}), "mirror"));
  CHECK(contains(refusal({1, 1}, {0, 0, 0}), "scale"));
}

TEST_CASE("a minimum aspect widens the view of a narrower image, with square pixels") {
  for (Camera camera :
       {Camera::perspective(Transform::Identity(), 90), Camera::orthographic(Transform::Identity(), 2)}) {
    camera.set_min_aspect(2);
    // At a depth of 1, the view must hold x from -2 to 2, and y from -1 to 1.
    for (const auto& [size, x, y] : {std::tuple(Size{100, 100}, 100, 25), {{100, 50}, 100, 0}, {{400, 100}, 300, 0}}) {
      const ImagePoint corner = camera.project({2, 1, -1}, size);
      CHECK(std::hypot(corner.x - x, corner.y - y) < 1e-9);
    }
    CHECK_THROWS_AS(camera.set_min_aspect(0), ArgumentError);
    camera.set_min_aspect(std::nullopt);
    CHECK(camera.project({2, 1, -1}, {100, 100}).x == doctest::Approx(150));
  }
  CHECK_THROWS_AS(Camera::opencv({1, 1}, Transform::Identity()).set_min_aspect(1), ArgumentError);
}

}  // namespace
}  // namespace tessera::test
