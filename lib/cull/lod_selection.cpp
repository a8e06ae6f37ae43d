#include "cull/lod_selection.h"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "cull/frustum.h"

namespace tessera {
namespace {

using Row = Eigen::Vector3d;

Row linear_part(const Xyzw& row) { return {row[0], row[1], row[2]}; }

// Returns the greatest factor by which a map with these two rows lengthens a vector.
double greatest_stretch(const Row& a, const Row& b) {
  const double mean = (a.squaredNorm() + b.squaredNorm()) / 2;
  return std::sqrt(mean + std::hypot(a.squaredNorm() - mean, a.dot(b)));
}

// Returns a bound on the pixels by which a step of 1 in object space moves a point of the box that lies in the frame.
double pixels_per_unit(const ViewConstants& view, const Draw& draw) {
  const Row x = linear_part(draw.to_clip[clip_x]), y = linear_part(draw.to_clip[clip_y]);
  if (!view.perspective) return greatest_stretch(x, y);
  // The derivative of x / w is (dx - dw x / w) / w. It is greatest at the nearest depth, in a corner of the frame.
  const Row w = linear_part(draw.to_clip[clip_w]);
  double stretch = 0;
  for (const double across : {-0.5, 0.5}) {
    for (const double down : {-0.5, 0.5})
      stretch =
          std::max(stretch, greatest_stretch(x - w * (across * view.size.width), y - w * (down * view.size.height)));
  }
  return stretch / std::max(min_over(draw.mesh->vertices().box(), draw.to_clip[clip_w]), view.near_depth);
}

// Returns a bound on the factor by which a transform lengthens a vector. It is exact unless the transform shears.
float greatest_scale(const Matrix<3>& to_world) {
  Eigen::Matrix3d linear;
  for (int i = 0; i < 3; ++i) linear.row(i) = linear_part(to_world[i]);
  return static_cast<float>(std::sqrt((linear.transpose() * linear).cwiseAbs().rowwise().sum().maxCoeff()));
}

}  // namespace

void select_lod(const ViewConstants& view, Draw& draw) {
  if (draw.material->is_glass()) return;  // A refracted ray must start inside the exact mesh.
  const std::vector<LodLevel>& levels = draw.mesh->lod_levels();
  if (levels.empty()) return;
  const double max_error = view.lod_pixels / pixels_per_unit(view, draw);
  const auto too_coarse =
      std::ranges::find_if(levels, [&](const LodLevel& level) { return !(level.error <= max_error); });
  if (too_coarse == levels.begin()) return;
  const LodLevel& level = too_coarse[-1];
  draw.mesh = level.mesh.get();
  draw.source_triangles = level.source_triangles.data();
  draw.lod_error = level.error * greatest_scale(draw.to_world);
}

}  // namespace tessera
