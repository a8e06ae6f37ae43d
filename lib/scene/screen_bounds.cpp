#include "scene/screen_bounds.h"

#include <cmath>
#include <numbers>

namespace tessera {
namespace {

Eigen::AlignedBox2d whole_plane() { return {Eigen::Vector2d::Constant(-1e30), Eigen::Vector2d::Constant(1e30)}; }

}  // namespace

ScreenBounds::ScreenBounds(const Camera& camera, Size size)
    : projection_(camera.projection()),
      size_(size),
      extrinsics_(camera.extrinsics()),
      intrinsics_(camera.intrinsics(size)),
      lens_(lens_model_of(projection_, intrinsics_.distortion)) {}

PixelBox ScreenBounds::of(const Box& box, const Transform& placement, double margin) const {
  if (box.half_size[0] < 0) return {};
  const Vec3 center = Eigen::Vector3f(box.center.data()).cast<double>(),
             half_size = Eigen::Vector3f(box.half_size.data()).cast<double>();
  const Transform to_camera = extrinsics_ * placement;
  Corners corners;
  for (int i = 0; i < 8; ++i) {
    const Vec3 signs((i & 1) * 2 - 1, (i & 2) - 1, (i >> 2) * 2 - 1);
    corners.col(i) = to_camera * (center + signs.cwiseProduct(half_size));
  }
  if (!measures_range(projection_) && corners.row(2).maxCoeff() < 0) return {};
  const Extent extent = !corners.allFinite()                                  ? whole_plane()
                        : is_rectilinear(projection_, intrinsics_.distortion) ? through_matrix(corners)
                                                                              : through_lens(corners);

  // One more pixel allows for rounding.
  const Eigen::Array2d focal(intrinsics_.fx, intrinsics_.fy), principal(intrinsics_.cx, intrinsics_.cy),
      last(size_.width - 1, size_.height - 1);
  const Eigen::Array2d low = (extent.min().array() * focal + principal - (margin + 1)).max(0.0),
                       high = (extent.max().array() * focal + principal + (margin + 1)).min(last);
  return (low <= high).all() ? PixelBox(low.floor().cast<int>().matrix(), high.ceil().cast<int>().matrix())
                             : PixelBox();
}

ScreenBounds::Extent ScreenBounds::through_matrix(const Corners& corners) const {
  const bool orthographic = projection_ == Projection::orthographic;
  if (!orthographic && corners.row(2).minCoeff() <= 0) return whole_plane();
  Extent extent;
  for (const auto corner : corners.colwise()) extent.extend(corner.head<2>() / (orthographic ? 1 : corner.z()));
  return extent;
}

// The box lies in the cone around its bounding sphere. Wherever the lens is continuous, the image of that cone is
// bounded by the image of its rim.
ScreenBounds::Extent ScreenBounds::through_lens(const Corners& corners) const {
  constexpr int rim_points = 32;
  constexpr double max_sine = 0.5;  // The rim of a wider cone can bend too much between its points.
  constexpr double growth = 1.1;    // It covers the bends of a narrower one.
  const Vec3 center = corners.rowwise().mean();
  const double radius = growth * (corners.colwise() - center).colwise().norm().maxCoeff();
  if (radius >= max_sine * center.norm()) return whole_plane();
  const Vec3 axis = center.normalized(), first = axis.unitOrthogonal(), second = axis.cross(first);
  const double spread = std::tan(std::asin(radius / center.norm()));

  Extent ideal, extent;
  for (int i = 0; i < rim_points; ++i) {
    const double angle = 2 * std::numbers::pi * i / rim_points;
    const Vec3 ray = axis + spread * (first * std::cos(angle) + second * std::sin(angle));
    const std::array point = scalar_distortion::mapped(lens_, std::array{ray.x(), ray.y(), ray.z()});
    const Eigen::Vector2d image(scalar_distortion::distorted(lens_, point).data());
    if (!image.allFinite()) return whole_plane();
    ideal.extend(Eigen::Vector2d(point.data()));
    extent.extend(image);
  }
  // A rim that jumps by half a turn goes around a pole, or across a panorama's seam.
  return measures_range(projection_) && ideal.sizes().maxCoeff() > std::numbers::pi / 2 ? whole_plane() : extent;
}

}  // namespace tessera
