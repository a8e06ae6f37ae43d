#pragma once

#include <tessera/export.h>
#include <tessera/geometry.h>
#include <tessera/image.h>

#include <optional>

namespace tessera {

enum class Projection { perspective, orthographic };

/// How `Camera::framing` looks at a box.
struct Framing {
  double aspect = 1;                ///< Above 0: width over height of the narrowest picture to hold the box.
  Vec3 direction{-0.5, -0.35, -1};  ///< The way it looks, of any length but 0: here from the front, right and above.
  Vec3 up = Vec3::UnitY();          ///< As in `look_at`.
  double fov = 45;                  ///< Vertical, between 0 and 180 degrees. If orthographic, it sets the distance.
  Projection projection = Projection::perspective;
};

/// OpenCV's model of a lens's distortion, in the order of its `distCoeffs`.
struct Distortion {
  double k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0;

  friend bool operator==(const Distortion&, const Distortion&) = default;
};

/// A lens as OpenCV has it: in pixels, with the centre of the top left pixel at (0, 0).
struct Intrinsics {
  double fx = 0, fy = 0;  ///< Above 0. For an orthographic camera, the pixels in a scene unit.
  double cx = 0, cy = 0;
  Distortion distortion{};  ///< Only `Mode::ray` and `path` can draw a camera that has any.
};

/// A place in a picture, in pixels from its top left corner: centres lie at +0.5, so OpenCV's are 0.5 less.
struct ImagePoint {
  double x = 0, y = 0;
  double depth = 0;  ///< Along the view axis, in scene units.
};

/// A pose and a lens. A value out of range throws `ArgumentError`.
class TESSERA_API Camera {
 public:
  /// `pose` maps the camera's space to the world, and only turns and moves: see `look_at`.
  /// `fov` is the vertical field of view in degrees, between 0 and 180. Pixels are square, so the picture's width
  /// decides how far the view reaches sideways.
  [[nodiscard]] static Camera perspective(const Transform& pose, double fov = 45);

  /// `height` is how many scene units the picture spans from top to bottom, above 0.
  [[nodiscard]] static Camera orthographic(const Transform& pose, double height);

  /// A camera that shows all of `bounds`, with a small margin. An empty box stands for a small one at the origin.
  [[nodiscard]] static Camera framing(const Bounds& bounds, const Framing& framing = {});

  /// `extrinsics` maps the world to OpenCV's camera space: x right, y down and z forward. The lens does not scale with
  /// the picture, so render at the size that it was calibrated for.
  [[nodiscard]] static Camera opencv(const Intrinsics& intrinsics, const Transform& extrinsics);

  /// `projection` is as from glFrustum or glOrtho, and also gives the near and far depths. `view` maps the world to the
  /// camera's space. The lens stretches to fill any picture, as a viewport does.
  [[nodiscard]] static Camera opengl(const Matrix4& projection, const Transform& view);

  void set_pose(const Transform& pose);

  /// Shows only what lies between two depths, in scene units: 0 < near < far, or 0 <= near if orthographic.
  /// With no far depth there is no limit. With no near depth it is 0 for an orthographic camera, and for a
  /// perspective one about a millionth of the greatest depth in view.
  void set_clip(std::optional<double> near_depth, std::optional<double> far_depth);

  [[nodiscard]] const Transform& pose() const { return pose_; }
  [[nodiscard]] Projection projection() const { return projection_; }
  [[nodiscard]] std::optional<double> near_depth() const { return near_depth_; }
  [[nodiscard]] std::optional<double> far_depth() const { return far_depth_; }

  /// The camera in OpenCV's terms, for a picture of `size`. OpenCV itself has no orthographic ones.
  [[nodiscard]] Intrinsics intrinsics(Size size) const;
  [[nodiscard]] Transform extrinsics() const;

  /// Where a point of the world shows in a picture of `size`, and back. What has no such place, as behind a perspective
  /// camera or where distortion folds over, gets NaN.
  [[nodiscard]] ImagePoint project(const Vec3& point, Size size) const;
  [[nodiscard]] Vec3 unproject(const ImagePoint& point, Size size) const;

 private:
  /// What the lens's lengths count in: the picture's height, its width and height, or pixels.
  enum class Units { heights, sides, pixels };

  Camera(const Transform& pose, Projection projection, const Intrinsics& lens, Units units);

  Transform pose_;
  Projection projection_;
  Intrinsics lens_;  // unless it is in pixels, `cx` and `cy` count from the picture's centre
  Units units_;
  std::optional<double> near_depth_, far_depth_;
};

}  // namespace tessera
