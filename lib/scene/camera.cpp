#include <tessera/camera.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/angle.h"
#include "core/check.h"

namespace tessera {
namespace {

// The picture is this much larger than the box that it frames.
constexpr double framing_margin = 1.05;

// Lets through rotations that were stored as floats or printed with five digits.
constexpr double rotation_tolerance = 1e-4;

double height_at_unit_depth(double fov) {
  require(fov > 0 && fov < 180, "the field of view must lie between 0 and 180 degrees, but is ", fov);
  return 2 * std::tan(radians(fov) / 2);
}

}  // namespace

Transform look_at(const Vec3& eye, const Vec3& target, const Vec3& up) {
  require((eye - target).allFinite() && up.allFinite(), "a camera's eye, target and up must be finite");
  require(eye != target, "a camera's eye and target must differ");
  require(!up.isZero(0), "a camera's up direction cannot be zero");

  const Vec3 back = (eye - target).stableNormalized();
  Vec3 right = up.stableNormalized().cross(back);
  if (right.norm() < 1e-9) {
    const Vec3 axis = std::abs(back.x()) < 0.9 ? Vec3::UnitX() : Vec3::UnitY();
    right = axis - axis.dot(back) * back;
  }
  right.normalize();
  Transform pose = Transform::Identity();
  pose.linear() << right, back.cross(right), back;
  pose.translation() = eye;
  return pose;
}

Camera::Camera(const Transform& pose, Projection projection, double height) : projection_(projection), height_(height) {
  set_pose(pose);
}

Camera Camera::perspective(const Transform& pose, double fov) {
  return {pose, Projection::perspective, height_at_unit_depth(fov)};
}

Camera Camera::orthographic(const Transform& pose, double height) {
  require_positive(height, "an orthographic camera's height");
  return {pose, Projection::orthographic, height};
}

Camera Camera::framing(const Bounds& bounds, const Framing& framing) {
  require_positive(framing.aspect, "a framing's aspect");
  require(!framing.direction.isZero(0), "a framing's direction cannot be zero");
  const Vec3 center = bounds.isEmpty() ? Vec3::Zero() : Vec3(bounds.center());
  const bool has_size = !bounds.isEmpty() && !bounds.sizes().isZero(0);
  const Vec3 half_size = has_size ? Vec3(bounds.sizes() / 2) : Vec3::Ones();
  require(center.allFinite() && half_size.allFinite(), "a box to frame must be finite");

  // Stand back until the picture is tall enough at every corner, and no corner is close to the lens.
  Transform pose = look_at(Vec3::Zero(), framing.direction, framing.up);
  const double slope = height_at_unit_depth(framing.fov);
  double distance = 0, tallest = 0;
  for (int i = 0; i < 8; ++i) {
    const Vec3 corner =
        pose.linear().transpose() * Bounds(-half_size, half_size).corner(static_cast<Bounds::CornerType>(i));
    const double height =
        2 * framing_margin *
        std::max({std::abs(corner.y()), std::abs(corner.x()) / framing.aspect, half_size.norm() / 100});
    distance = std::max(distance, corner.z() + height / slope);
    tallest = std::max(tallest, height);
  }
  pose.translation() = center + distance * pose.linear().col(2);
  return framing.projection == Projection::perspective ? perspective(pose, framing.fov) : orthographic(pose, tallest);
}

void Camera::set_pose(const Transform& pose) {
  require(pose.affine().allFinite(), "a camera's pose must be finite");
  require((pose.linear().transpose() * pose.linear()).isIdentity(rotation_tolerance),
          "a camera's pose cannot scale or shear");
  require(pose.linear().determinant() > 0, "a camera's pose cannot mirror");
  pose_ = pose;
}

void Camera::set_clip(std::optional<double> near_depth, std::optional<double> far_depth) {
  if (near_depth)
    (projection_ == Projection::perspective ? require_positive : require_not_negative)(*near_depth, "the near depth");
  if (far_depth) {
    require(*far_depth > near_depth.value_or(0), "the far depth must be above ", near_depth.value_or(0), ", but is ",
            *far_depth);
  }
  near_depth_ = near_depth;
  far_depth_ = far_depth;
}

double Camera::height_at(double depth) const {
  return projection_ == Projection::perspective ? height_ * depth : height_;
}

}  // namespace tessera
