// The public `Camera` class: construction from several conventions, framing, projection and unprojection.
#include <tessera/camera.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <utility>

#include "core/angle.h"
#include "core/check.h"
#include "scene/distortion.h"

namespace tessera {
namespace {

// The image is larger than the framed box by this factor.
constexpr double framing_margin = 1.05;

// These bound the entries of R^T R - I. A rotation within the first, such as one that was stored as floats, is used as
// it is. One within the second, which allows for rounding or truncation to four decimals, is orthonormalized.
constexpr double exact_rotation_tolerance = 1e-4, rounded_rotation_tolerance = 5e-4;

// An image that is narrower than `min_aspect` only by the rounding of a float keeps its exact field of view.
constexpr double aspect_tolerance = 1e-6;

double height_at_unit_depth(double fov) {
  require(fov > 0 && fov < 180, "the field of view must lie between 0 and 180 degrees, but is ", fov);
  return 2 * std::tan(radians(fov) / 2);
}

// Validates a pose or its inverse, and returns it with an orthonormal rotation.
Transform rigid_pose(Transform pose) {
  require(pose.affine().allFinite(), "a camera's pose must be finite");
  require(pose.matrix().row(3).isApprox(Eigen::RowVector4d::UnitW()),
          "the last row of a camera's pose must be 0 0 0 1: this one may be transposed");
  const auto gram = [&]() -> Eigen::Matrix3d { return pose.linear().transpose() * pose.linear(); };
  require(gram().isIdentity(rounded_rotation_tolerance),
          "a camera's pose cannot scale or shear, and its rotation needs at least four decimals");
  require(pose.linear().determinant() > 0, "a camera's pose cannot mirror");
  if (gram().isIdentity(exact_rotation_tolerance)) return pose;
  // The Newton-Schulz iteration converges to the nearest rotation. Each step squares the error.
  for (int step = 0; step < 3; ++step)
    pose.linear() = (pose.linear() * (3 * Eigen::Matrix3d::Identity() - gram()) / 2).eval();
  return pose;
}

// Converts between Tessera's camera space and OpenCV's.
Transform flip_y_and_z() { return Transform(Eigen::Scaling(1.0, -1.0, -1.0)); }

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

Camera::Camera(const Transform& pose, Projection projection, const Intrinsics& lens, Units units)
    : projection_(projection), lens_(lens), units_(units) {
  set_pose(pose);
}

Camera Camera::perspective(const Transform& pose, double fov) {
  const double focal = 1 / height_at_unit_depth(fov);
  return {pose, Projection::perspective, {focal, focal}, Units::heights};
}

Camera Camera::orthographic(const Transform& pose, double height) {
  require_positive(height, "an orthographic camera's height");
  return {pose, Projection::orthographic, {1 / height, 1 / height}, Units::heights};
}

Camera Camera::opencv(const Intrinsics& intrinsics, const Transform& extrinsics) {
  require_positive(intrinsics.fx, "the focal length fx");
  require_positive(intrinsics.fy, "the focal length fy");
  const auto [k1, k2, p1, p2, k3, k4, k5, k6] = intrinsics.distortion;
  require(std::isfinite(intrinsics.cx + intrinsics.cy + k1 + k2 + p1 + p2 + k3 + k4 + k5 + k6),
          "the principal point and the distortion must be finite");
  return {rigid_pose(extrinsics).inverse() * flip_y_and_z(), Projection::perspective, intrinsics, Units::pixels};
}

Camera Camera::fisheye(const Intrinsics& intrinsics, const Transform& extrinsics) {
  Camera camera = opencv(intrinsics, extrinsics);
  const Distortion& d = intrinsics.distortion;
  require(d.p1 == 0 && d.p2 == 0 && d.k5 == 0 && d.k6 == 0,
          "a fisheye's distortion has only k1, k2, k3 and k4, so p1, p2, k5 and k6 must be 0");
  camera.projection_ = Projection::fisheye;
  return camera;
}

Camera Camera::equirectangular(const Transform& pose) {
  return {pose, Projection::equirectangular, {std::numbers::inv_pi / 2, std::numbers::inv_pi}, Units::sides};
}

Camera Camera::opengl(const Matrix4& projection, const Transform& view) {
  const bool perspective = projection(3, 3) == 0;
  const Eigen::Matrix4d m = projection / (perspective ? -projection(3, 2) : projection(3, 3));
  const int shift = perspective ? 2 : 3, other = 5 - shift;
  const double stray = Eigen::Vector<double, 9>(m(0, 1), m(1, 0), m(2, 0), m(2, 1), m(3, 0), m(3, 1), m(0, other),
                                                m(1, other), m(3, other))
                           .norm();
  const bool transposed = perspective && projection(2, 3) == -1 && projection(3, 2) != -1;
  require(m.allFinite() && stray < 1e-9 && !transposed,
          "a projection matrix must be as from glFrustum or glOrtho: this one is skewed, transposed or not finite");
  require(m(0, 0) > 0 && m(1, 1) > 0, "a projection matrix cannot mirror, nor have a focal length of zero");

  const double sign = perspective ? -1 : 1;
  Camera camera(rigid_pose(view).inverse(), perspective ? Projection::perspective : Projection::orthographic,
                {m(0, 0) / 2, m(1, 1) / 2, sign * m(0, shift) / 2, -sign * m(1, shift) / 2}, Units::sides);
  const auto depth_at = [&](double z) { return perspective ? m(2, 3) / (m(2, 2) + z) : (m(2, 3) - z) / m(2, 2); };
  const double near_depth = !perspective && std::abs(depth_at(-1)) < 1e-12 * depth_at(1) ? 0 : depth_at(-1);
  const double far_depth =
      perspective && std::abs(m(2, 2)) <= 1 ? std::numeric_limits<double>::infinity() : depth_at(1);
  require(near_depth >= 0 && far_depth > near_depth,
          "a projection matrix must map a near plane ahead of the camera to -1, and a farther one to 1, but has them "
          "at the depths ",
          near_depth, " and ", far_depth);
  camera.set_clip(near_depth, std::isfinite(far_depth) ? std::optional(far_depth) : std::nullopt);
  return camera;
}

Camera Camera::framing(const Bounds& bounds, const Framing& framing) {
  require(!measures_range(framing.projection), "a framing's projection must be perspective or orthographic");
  require_positive(framing.aspect, "a framing's aspect");
  require(!framing.direction.isZero(0), "a framing's direction cannot be zero");
  const Vec3 center = bounds.isEmpty() ? Vec3::Zero() : Vec3(bounds.center());
  const bool has_size = !bounds.isEmpty() && !bounds.sizes().isZero(0);
  const Vec3 half_size = has_size ? Vec3(bounds.sizes() / 2) : Vec3::Ones();
  require(center.allFinite() && half_size.allFinite(), "a box to frame must be finite");

  // Move the camera back until every corner is in view, and no corner is close to the lens.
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

void Camera::set_pose(const Transform& pose) { pose_ = rigid_pose(pose); }

void Camera::set_clip(std::optional<double> near_depth, std::optional<double> far_depth) {
  if (near_depth)
    (projection_ == Projection::orthographic ? require_not_negative : require_positive)(*near_depth, "the near depth");
  if (far_depth) {
    require(*far_depth > near_depth.value_or(0), "the far depth must be above ", near_depth.value_or(0), ", but is ",
            *far_depth);
  }
  near_depth_ = near_depth;
  far_depth_ = far_depth;
}

void Camera::set_min_aspect(std::optional<double> aspect) {
  if (aspect) {
    require(units_ == Units::heights,
            "a panorama, or a camera from OpenCV's intrinsics or OpenGL's matrix, has no minimum aspect");
    require_positive(*aspect, "a camera's minimum aspect");
  }
  min_aspect_ = aspect;
}

Intrinsics Camera::intrinsics(Size size) const {
  if (units_ == Units::pixels) return lens_;
  // In a narrow image, the vertical field of view spans only the rows of a band that has the minimum aspect.
  const bool is_narrow = min_aspect_ && size.width < *min_aspect_ * (1 - aspect_tolerance) * size.height;
  const double down = is_narrow ? size.width / *min_aspect_ : size.height;
  const double across = units_ == Units::sides ? size.width : down;
  return {lens_.fx * across, lens_.fy * down, lens_.cx * across + (size.width - 1) / 2.0,
          lens_.cy * down + (size.height - 1) / 2.0};
}

Transform Camera::extrinsics() const { return flip_y_and_z() * pose_.inverse(); }

ImagePoint Camera::project(const Vec3& point, Size size) const {
  const Intrinsics lens = intrinsics(size);
  const Vec3 local = flip_y_and_z().linear() * pose_.linear().inverse() * (point - pose_.translation());
  const auto image_point = [&](const std::array<double, 2>& at, double depth) {
    return ImagePoint{lens.fx * at[0] + lens.cx + 0.5, lens.fy * at[1] + lens.cy + 0.5, depth};
  };
  if (projection_ == Projection::orthographic) return image_point({local.x(), local.y()}, local.z());
  const LensModel<double> model = lens_model_of(projection_, lens.distortion);
  const std::array in_camera{local.x(), local.y(), local.z()};
  return image_point(scalar_distortion::distorted(model, scalar_distortion::mapped(model, in_camera)),
                     scalar_distortion::depth_through(model, in_camera));
}

Vec3 Camera::unproject(const ImagePoint& point, Size size) const {
  const Intrinsics lens = intrinsics(size);
  const std::array at{(point.x - 0.5 - lens.cx) / lens.fx, (point.y - 0.5 - lens.cy) / lens.fy};
  if (projection_ == Projection::orthographic) return pose_ * Vec3(at[0], -at[1], -point.depth);
  const LensModel<double> model = lens_model_of(projection_, lens.distortion);
  const auto [x, y, z] = scalar_distortion::unmapped(model, scalar_distortion::undistorted(model, at, 1e-13));
  return pose_ * Vec3(x * point.depth, -y * point.depth, -z * point.depth);
}

}  // namespace tessera
