// Silhouette framing. A frustum holds a set of points if each of its four side planes does, so the nearest camera
// follows from the points' extents along the planes' normals.
#include <tessera/framing.h>

#include <algorithm>
#include <cmath>

#include "core/angle.h"
#include "core/check.h"
#include "scene/outline_points.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

using Points = Eigen::Matrix3Xd;

// A model as points around its centre, and the lens that must show it.
class Framer {
 public:
  Framer(std::span<const Scene> poses, const SilhouetteFraming& framing) : framing_(framing) {
    check(poses);
    upright_ = upright_axes(framing.up.value_or(poses[0].up_axis()));
    const std::vector<Vec3> outline = outline_points(poses);
    Bounds box;
    for (const Vec3& point : outline) box.extend(point);
    center_ = box.isEmpty() ? Vec3::Zero() : Vec3(box.center());
    if (box.isEmpty() || box.sizes().isZero(0)) {
      points_ = (Points(3, 6) << Eigen::Matrix3d::Identity(), -Eigen::Matrix3d::Identity()).finished();
    } else {
      points_ = Eigen::Map<const Points>(outline[0].data(), 3, std::ssize(outline)).colwise() - center_;
      center_on_upright_box();
    }
    radius_ = points_.colwise().stableNorm().maxCoeff();
    slopes_ = Eigen::Array2d(framing.aspect, 1) * std::tan(radians(framing.fov) / 2) * (1 - 2 * framing.margin);
  }

  // Returns the camera's axes: right, up and back.
  [[nodiscard]] Eigen::Matrix3d axes_for(ViewAngle angle) const {
    require(std::isfinite(angle.azimuth), "a view's azimuth must be finite");
    require_between(angle.elevation, -90, 90, "a view's elevation, in degrees,");
    return upright_ * Eigen::AngleAxisd(radians(angle.azimuth), Vec3::UnitY()) *
           Eigen::AngleAxisd(-radians(angle.elevation), Vec3::UnitX());
  }

  // Returns the points in the space of a camera at the centre.
  [[nodiscard]] Points seen_from(ViewAngle angle) const { return axes_for(angle).transpose() * points_; }

  // Returns the least distance from the centre at which the points fit. No point comes close to the lens.
  [[nodiscard]] double distance_for(const Points& seen) const {
    const auto needed = [&](int axis) { return extent(seen, axis, slopes_[axis]).sizes()[0] / (2 * slopes_[axis]); };
    return std::max({needed(0), needed(1), (is_perspective() ? seen.row(2).maxCoeff() : 0) + radius_ / 20});
  }

  // Returns the position, in the space of `seen`, from which the points are centred in the picture.
  [[nodiscard]] Vec3 eye_for(const Points& seen, double distance) const {
    Vec3 eye(0, 0, distance);
    for (int axis = 0; axis < 2; ++axis) {
      // Bisection finds the narrowest pair of planes that holds the points. Both then touch the silhouette.
      double narrow = 0, wide = slopes_[axis];
      for (int step = 0; step < 12 && is_perspective(); ++step) {
        const double slope = (narrow + wide) / 2;
        (extent(seen, axis, slope).sizes()[0] <= 2 * slope * distance ? wide : narrow) = slope;
      }
      eye[axis] = extent(seen, axis, wide).center()[0];
    }
    return eye;
  }

  // An orthographic camera stands back until the whole model is in front of it.
  [[nodiscard]] Camera camera_at(ViewAngle angle, const Vec3& eye) const {
    Transform pose = Transform::Identity();
    pose.linear() = axes_for(angle);
    const double depth = is_perspective() ? eye.z() : std::max(eye.z(), 1.1 * radius_);
    pose.translation() = center_ + pose.linear() * Vec3(eye.x(), eye.y(), depth);
    return is_perspective() ? Camera::perspective(pose, framing_.fov)
                            : Camera::orthographic(pose, 2 * eye.z() * std::tan(radians(framing_.fov) / 2));
  }

 private:
  using Range = Eigen::AlignedBox1d;

  void check(std::span<const Scene> poses) const {
    require(!poses.empty(), "a framing needs a scene");
    require(!measures_range(framing_.projection), "a framing's projection must be perspective or orthographic");
    require_positive(framing_.aspect, "a framing's aspect");
    require(framing_.fov > 0 && framing_.fov < 180, "the field of view must lie between 0 and 180 degrees, but is ",
            framing_.fov);
    require_between(framing_.margin, 0, 0.45, "a framing's margin");
  }

  // The centre is a turntable's axis, so it must not depend on how the model's up lies in the world.
  void center_on_upright_box() {
    const Points upright = upright_.transpose() * points_;
    const Vec3 shift = upright_ * (upright.rowwise().minCoeff() + upright.rowwise().maxCoeff()) / 2;
    points_.colwise() -= shift;
    center_ += shift;
  }

  [[nodiscard]] bool is_perspective() const { return framing_.projection == Projection::perspective; }

  // Two planes with this slope touch the points from either side. Returns where they cross the plane of the centre.
  [[nodiscard]] Range extent(const Points& seen, int axis, double slope) const {
    const double lean = is_perspective() ? slope : 0;
    return {Range::VectorType((seen.row(axis) - lean * seen.row(2)).minCoeff()),
            Range::VectorType((seen.row(axis) + lean * seen.row(2)).maxCoeff())};
  }

  const SilhouetteFraming& framing_;
  Eigen::Matrix3d upright_;
  Vec3 center_;
  Points points_;
  double radius_;
  Eigen::Array2d slopes_;  // The tangents of half of the angles that the silhouette may span.
};

}  // namespace

Camera frame_silhouette(const Scene& scene, ViewAngle angle, const SilhouetteFraming& framing) {
  return frame_views({&scene, 1}, {&angle, 1}, framing)[0];
}

std::vector<Camera> frame_views(std::span<const Scene> poses, std::span<const ViewAngle> angles,
                                const SilhouetteFraming& framing) {
  return translate_bad_alloc([&] {
    const Framer framer(poses, framing);
    double distance = 0;
    for (const ViewAngle angle : angles) distance = std::max(distance, framer.distance_for(framer.seen_from(angle)));
    std::vector<Camera> cameras;
    for (const ViewAngle angle : angles)
      cameras.push_back(framer.camera_at(angle, framer.eye_for(framer.seen_from(angle), distance)));
    return cameras;
  });
}

std::vector<Camera> frame_turntable(std::span<const Scene> poses, std::size_t frames, ViewAngle start,
                                    const SilhouetteFraming& framing) {
  // Between this many sides, a point moves outward by less than 0.3%.
  constexpr std::size_t max_sides = 48, max_frames = 1 << 24;
  require_between(static_cast<double>(frames), 1, max_frames, "the number of a turntable's frames");
  return translate_bad_alloc([&] {
    const Framer framer(poses, framing);
    const auto angle_of = [&](std::size_t i, std::size_t count) {
      return ViewAngle{start.azimuth + 360.0 * static_cast<double>(i) / static_cast<double>(count), start.elevation};
    };
    const auto sides = static_cast<Eigen::Index>(std::min(frames, max_sides)), each = framer.seen_from(start).cols();
    Points swept(3, sides * each);
    for (Eigen::Index i = 0; i < sides; ++i) swept.middleCols(i * each, each) = framer.seen_from(angle_of(i, sides));
    const Vec3 eye = framer.eye_for(swept, framer.distance_for(swept));
    std::vector<Camera> cameras;
    for (std::size_t i = 0; i < frames; ++i) cameras.push_back(framer.camera_at(angle_of(i, frames), eye));
    return cameras;
  });
}

std::vector<ViewAngle> standard_views(ViewAngle first) {
  return {first, {0, 0}, {90, 0}, {0, 90}, {first.azimuth + 180, first.elevation}, {180, 0}, {270, 0}, {0, -90}};
}

}  // namespace tessera
