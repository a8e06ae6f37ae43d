#include <cmath>

#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("look_at gives a rotation that faces the target, along the up axis too") {
  for (const Vec3& target : {Vec3(3, -1, 2), Vec3(0, -5, 0), Vec3(0, 5, 0)}) {
    const Transform pose = look_at(Vec3::Zero(), target);
    CHECK(pose.linear().isUnitary(1e-12));
    CHECK(pose.linear().determinant() == doctest::Approx(1));
    CHECK((pose * Vec3(0, 0, -target.norm())).isApprox(target));
    CHECK(pose.linear().col(0).y() == doctest::Approx(0));
  }
  CHECK(look_at(Vec3::UnitY(), Vec3::Zero()).linear().col(0) == Vec3::UnitX());
}

TEST_CASE("framing holds every corner of the box, and nearly touches one") {
  Random random(1);
  for (int i = 0; i < 100; ++i) {
    Bounds box(random.in_cube(100));
    box.extend(box.min() + random.in_cube(5));
    const Framing framing{.aspect = random.between(0.3, 3),
                          .direction = random.in_cube(1),
                          .fov = random.between(10, 120),
                          .projection = i % 2 == 0 ? Projection::perspective : Projection::orthographic};
    const Camera camera = Camera::framing(box, framing);
    double reach = 0;
    for (int corner = 0; corner < 8; ++corner) {
      const Vec3 p = camera.pose().inverse() * box.corner(static_cast<Bounds::CornerType>(corner));
      REQUIRE(p.z() < 0);
      reach =
          std::max(reach, 2 * std::max(std::abs(p.y()), std::abs(p.x()) / framing.aspect) / camera.height_at(-p.z()));
    }
    CHECK(reach < 1);
    CHECK(reach > 0.9);
  }
}

TEST_CASE("impossible cameras are refused") {
  const Transform identity = Transform::Identity();
  CHECK_THROWS_AS(std::ignore = look_at(Vec3::Ones(), Vec3::Ones()), ArgumentError);
  CHECK_THROWS_AS(std::ignore = Camera::perspective(identity, 180), ArgumentError);
  CHECK_THROWS_AS(std::ignore = Camera::orthographic(identity, NAN), ArgumentError);
  CHECK_THROWS_AS(ahead().set_pose(identity * Eigen::Scaling(2.0)), ArgumentError);
  CHECK_THROWS_AS(ahead().set_pose(identity * Eigen::Scaling(-1.0, 1.0, 1.0)), ArgumentError);
  CHECK_THROWS_AS(ahead().set_clip(0, 1), ArgumentError);
  CHECK_THROWS_AS(ahead().set_clip(2, 1), ArgumentError);
}

}  // namespace
}  // namespace tessera::test
