#pragma once

#include <tessera/geometry.h>

#include <optional>

namespace tessera {

enum class Projection { perspective, orthographic };

/// How `Camera::framing` looks at a box.
struct Framing {
  double aspect = 1;                ///< Width over height of the narrowest picture that must hold the box.
  Vec3 direction{-0.5, -0.35, -1};  ///< The way the camera looks. By default, from the front, right and above.
  Vec3 up = Vec3::UnitY();          ///< As in `look_at`.
  double fov = 45;                  ///< Vertical, in degrees. An orthographic camera only stands further back for it.
  Projection projection = Projection::perspective;
};

/// A pose and a lens. Pixels are square, so the picture's width decides how far the view reaches sideways.
/// A value out of range throws `ArgumentError`.
class Camera {
 public:
  /// `pose` maps the camera's space to the world, and only turns and moves: see `look_at`.
  /// `fov` is the vertical field of view in degrees, between 0 and 180.
  [[nodiscard]] static Camera perspective(const Transform& pose, double fov = 45);

  /// `height` is how many scene units the picture spans from top to bottom, above 0.
  [[nodiscard]] static Camera orthographic(const Transform& pose, double height);

  /// A camera that shows all of `bounds`, with a small margin. An empty box stands for a small one at the origin.
  [[nodiscard]] static Camera framing(const Bounds& bounds, const Framing& framing = {});

  void set_pose(const Transform& pose);

  /// Shows only what lies between two depths, in scene units: 0 < near < far, or 0 <= near if orthographic.
  /// With no far depth there is no limit. With no near depth it is 0 for an orthographic camera, and for a
  /// perspective one about a millionth of the greatest depth in view.
  void set_clip(std::optional<double> near_depth, std::optional<double> far_depth);

  [[nodiscard]] const Transform& pose() const { return pose_; }
  [[nodiscard]] Projection projection() const { return projection_; }
  /// The scene units that the picture spans from top to bottom, at a depth along the view axis.
  [[nodiscard]] double height_at(double depth) const;
  [[nodiscard]] std::optional<double> near_depth() const { return near_depth_; }
  [[nodiscard]] std::optional<double> far_depth() const { return far_depth_; }

 private:
  Camera(const Transform& pose, Projection projection, double height);

  Transform pose_;
  Projection projection_;
  double height_;  // at depth 1
  std::optional<double> near_depth_, far_depth_;
};

}  // namespace tessera
