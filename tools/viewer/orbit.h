#pragma once

#include <tessera/camera.h>

#include <algorithm>
#include <cmath>

namespace viewer {

// A camera that looks at a target from some distance. Angles are in radians.
class Orbit {
 public:
  Orbit() = default;

  // It shows all of `bounds`.
  Orbit(const tessera::Bounds& bounds, double aspect) {
    const tessera::Transform pose = tessera::Camera::framing(bounds, {.aspect = aspect}).pose();
    const tessera::Vec3 back = pose.linear().col(2);
    distance_ = bounds.isEmpty() ? 0 : back.dot(pose.translation() - bounds.center());
    distance_ = scale_ = distance_ > 0 ? distance_ : 1;
    target_ = pose.translation() - distance_ * back;
    heading_ = std::atan2(back.x(), back.z());
    pitch_ = -std::asin(back.y());
  }

  [[nodiscard]] tessera::Camera camera() const {
    return tessera::Camera::perspective(Eigen::Translation3d(eye()) * axes());
  }

  // Around the target.
  void circle(double right, double down) {
    constexpr double steepest = 1.55;
    heading_ -= right;
    pitch_ = std::clamp(pitch_ - down, -steepest, steepest);
  }

  // Around the eye.
  void look(double right, double down) {
    const tessera::Vec3 before = eye();
    circle(right, down);
    target_ += before - eye();
  }

  void zoom(double factor) { distance_ = std::clamp(distance_ * factor, 1e-4 * scale_, 1e2 * scale_); }

  // Along the camera's axes, in distances of the first view.
  void walk(const tessera::Vec3& step) { target_ += axes() * step * scale_; }

 private:
  [[nodiscard]] Eigen::Quaterniond axes() const {
    return Eigen::AngleAxisd(heading_, tessera::Vec3::UnitY()) * Eigen::AngleAxisd(pitch_, tessera::Vec3::UnitX());
  }
  [[nodiscard]] tessera::Vec3 eye() const { return target_ + axes() * tessera::Vec3(0, 0, distance_); }

  tessera::Vec3 target_ = tessera::Vec3::Zero();
  double heading_ = 0, pitch_ = 0, distance_ = 1, scale_ = 1;
};

}  // namespace viewer
