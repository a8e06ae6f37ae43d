// The viewer's camera controller.
#pragma once

#include <tessera/camera.h>

#include <algorithm>
#include <cmath>

namespace viewer {

// A camera that orbits a target point. Angles are in radians.
class OrbitCamera {
 public:
  OrbitCamera() = default;

  // Frames all of `world_bounds`. The world's up direction is +Z if `z_up` is true, and +Y otherwise.
  OrbitCamera(const tessera::Bounds& world_bounds, double aspect, bool z_up) {
    if (z_up) to_world_.linear() << 1, 0, 0, 0, 0, -1, 0, 1, 0;
    const tessera::Bounds bounds =
        world_bounds.isEmpty() ? world_bounds : world_bounds.transformed(to_world_.inverse());
    const tessera::Transform pose = tessera::Camera::framing(bounds, {.aspect = aspect}).pose();
    const tessera::Vec3 back = pose.linear().col(2);
    distance_ = bounds.isEmpty() ? 0 : back.dot(pose.translation() - bounds.center());
    distance_ = scale_ = distance_ > 0 ? distance_ : 1;
    target_ = pose.translation() - distance_ * back;
    yaw_ = std::atan2(back.x(), back.z());
    pitch_ = -std::asin(back.y());
  }

  [[nodiscard]] tessera::Camera camera() const {
    return tessera::Camera::perspective(to_world_ * Eigen::Translation3d(eye()) * orientation());
  }

  // Rotates the camera around the target.
  void orbit(double right, double down) {
    constexpr double max_pitch = 1.55;
    yaw_ -= right;
    pitch_ = std::clamp(pitch_ - down, -max_pitch, max_pitch);
  }

  // Rotates the camera around its own position.
  void look(double right, double down) {
    const tessera::Vec3 before = eye();
    orbit(right, down);
    target_ += before - eye();
  }

  void zoom(double factor) { distance_ = std::clamp(distance_ * factor, 1e-4 * scale_, 1e2 * scale_); }

  // Moves the camera and the target along the camera's axes. The unit of `step` is the initial distance to the target.
  void walk(const tessera::Vec3& step) { target_ += orientation() * step * scale_; }

 private:
  [[nodiscard]] Eigen::Quaterniond orientation() const {
    return Eigen::AngleAxisd(yaw_, tessera::Vec3::UnitY()) * Eigen::AngleAxisd(pitch_, tessera::Vec3::UnitX());
  }
  [[nodiscard]] tessera::Vec3 eye() const { return target_ + orientation() * tessera::Vec3(0, 0, distance_); }

  tessera::Transform to_world_ = tessera::Transform::Identity();  // from the Y-up space of the other members
  tessera::Vec3 target_ = tessera::Vec3::Zero();
  double yaw_ = 0, pitch_ = 0, distance_ = 1, scale_ = 1;
};

}  // namespace viewer
