// Perspective, orthographic, fisheye and panoramic cameras, in glTF's, OpenCV's and OpenGL's conventions.
#pragma once

#include <tessera/export.h>
#include <tessera/geometry.h>
#include <tessera/handle.h>
#include <tessera/image.h>

#include <optional>
#include <tuple>

namespace tessera {

/// The projection also decides what depth means, in the depth output, `ImagePoint`, the clip planes and the focus. For
/// `perspective` and `orthographic`, it is the distance along the view axis. `fisheye` and `equirectangular` cameras
/// can see sideways and backwards, so their depth is the distance from the eye (range).
enum class Projection { perspective, orthographic, fisheye, equirectangular };

/// Options for `Camera::framing`, which fits a camera to a bounding box.
struct Framing {
  double aspect = 1;                ///< Above 0: width / height of the narrowest image that must contain the box.
  Vec3 direction{-0.5, -0.35, -1};  ///< View direction, of any length but 0. Default: from the front, right and above.
  Vec3 up = Vec3::UnitY();          ///< The up vector, as in `look_at`.
  /// Vertical field of view, between 0 and 180 degrees. For an orthographic camera, it sets the distance.
  double fov = 45;
  Projection projection = Projection::perspective;  ///< `perspective` or `orthographic`.
};

/// Lens distortion in OpenCV's (Brown-Conrady) model: radial k and tangential p, in the order of `distCoeffs`.
/// k4 to k6 are the denominator of the rational model. `Camera::fisheye` gives k1 to k4 a meaning of its own.
struct Distortion {
  double k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0;

  friend bool operator==(const Distortion&, const Distortion&) = default;
};

/// Intrinsics in OpenCV's convention: in pixels, with the centre of the top left pixel at (0, 0).
struct Intrinsics {
  double fx = 0, fy = 0;    ///< Focal lengths, above 0. For an orthographic camera, pixels per scene unit.
  double cx = 0, cy = 0;    ///< The principal point.
  Distortion distortion{};  ///< With any distortion, every mode traces camera rays, and so needs Embree.
};

/// A position in an image, in pixels from its top left corner. Pixel centres lie at +0.5, so OpenCV's coordinates are
/// 0.5 less.
struct ImagePoint {
  double x = 0, y = 0;
  double depth = 0;  ///< In scene units, along the view axis or from the eye: see `Projection`.
};

/// A camera's pose and projection. Every function throws `ArgumentError` for a value out of range.
class TESSERA_API Camera {
 public:
  /// `pose` is the camera-to-world transform, and must be rigid (rotation and translation only): see `look_at`. Here
  /// and in the other functions, a rotation that was rounded to four decimals is replaced by the nearest exact one.
  /// `fov` is the vertical field of view in degrees, between 0 and 180. Pixels are square, so the horizontal field of
  /// view follows from the image's aspect ratio.
  [[nodiscard]] static Camera perspective(const Transform& pose, double fov = 45);

  /// `height` is the vertical extent of the view volume in scene units, above 0.
  [[nodiscard]] static Camera orthographic(const Transform& pose, double height);

  /// Returns a camera that shows all of `bounds`, with a small margin. An empty box is treated as a small box at the
  /// origin.
  [[nodiscard]] static Camera framing(const Bounds& bounds, const Framing& framing = {});

  /// `extrinsics` is the world-to-camera transform in OpenCV's convention: x right, y down and z forward. The
  /// intrinsics do not scale with the image, so render at the size that they were calibrated for.
  [[nodiscard]] static Camera opencv(const Intrinsics& intrinsics, const Transform& extrinsics);

  /// Like `opencv`, for the model of `cv::fisheye`. A ray at the angle t from the view axis lands at the radius
  /// t (1 + k1 t^2 + k2 t^4 + k3 t^6 + k4 t^8), in focal lengths. The model holds for as long as that radius grows, up
  /// to a field of view of 360 degrees. Name the coefficients, as in `{.k1 = a, .k2 = b, .k3 = c, .k4 = d}`: the other
  /// members of the distortion must be 0. Every mode traces this camera's rays, and so needs Embree.
  [[nodiscard]] static Camera fisheye(const Intrinsics& intrinsics, const Transform& extrinsics);

  /// A panorama that fills an image of any size: 360 degrees of longitude from left to right, and 180 degrees of
  /// latitude from top to bottom. The view direction of `pose` is at the image's centre. Every mode traces this
  /// camera's rays, and so needs Embree.
  [[nodiscard]] static Camera equirectangular(const Transform& pose);

  /// `projection` is an OpenGL projection matrix, as from glFrustum or glOrtho, and also sets the near and far planes.
  /// `view` is the world-to-camera transform. The projection stretches to fill an image of any size, as in a viewport.
  [[nodiscard]] static Camera opengl(const Matrix4& projection, const Transform& view);

  void set_pose(const Transform& pose);

  /// Sets the near and far clip planes, in scene units: 0 < near < far, or 0 <= near for an orthographic camera.
  /// Without a far depth, the far plane is at infinity. Without a near depth, the near plane is at 0 for an
  /// orthographic camera, and at about a millionth of the largest depth in view for a perspective camera.
  /// Fisheye and equirectangular cameras clip at spheres, and by default at none.
  void set_clip(std::optional<double> near_depth, std::optional<double> far_depth);

  /// Sets the aspect ratio (width over height, above 0) that the view must hold. In a narrower image, the vertical
  /// field of view widens so that nothing is cropped at the sides. It is for `perspective` and `orthographic` cameras
  /// only.
  void set_min_aspect(std::optional<double> aspect);

  [[nodiscard]] std::optional<double> min_aspect() const { return min_aspect_; }
  [[nodiscard]] const Transform& pose() const { return pose_; }
  [[nodiscard]] Projection projection() const { return projection_; }
  [[nodiscard]] std::optional<double> near_depth() const { return near_depth_; }
  [[nodiscard]] std::optional<double> far_depth() const { return far_depth_; }

  /// The intrinsics for an image of `size`, and the world-to-camera transform, in OpenCV's convention. OpenCV itself
  /// has no orthographic or equirectangular cameras. The focal lengths of the latter are in pixels per radian.
  [[nodiscard]] Intrinsics intrinsics(Size size) const;
  [[nodiscard]] Transform extrinsics() const;

  /// Project a world-space point into an image of `size`, and back. The result is NaN where the mapping is undefined:
  /// behind a perspective camera, where the distortion folds over, or outside a fisheye's image circle.
  [[nodiscard]] ImagePoint project(const Vec3& point, Size size) const;
  [[nodiscard]] Vec3 unproject(const ImagePoint& point, Size size) const;

 private:
  friend struct detail::Access;

  /// The unit of the values in `lens_`: image heights, fractions of the image's width and height, or pixels.
  enum class Units { heights, sides, pixels };

  Camera(const Transform& pose, Projection projection, const Intrinsics& lens, Units units);
  auto members() { return std::tie(pose_, projection_, lens_, units_, near_depth_, far_depth_, min_aspect_); }

  Transform pose_;
  Projection projection_;
  Intrinsics lens_;  // unless the unit is pixels, `cx` and `cy` are measured from the image's centre
  Units units_;
  std::optional<double> near_depth_, far_depth_, min_aspect_;
};

}  // namespace tessera
