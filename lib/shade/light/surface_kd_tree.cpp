#include "shade/light/surface_kd_tree.h"

#include <Eigen/Core>
#include <algorithm>

namespace tessera {
namespace {

// Normals are split first, until their variance is below this. A lower value follows curved surfaces more closely, and
// leaves fewer splits for positions.
constexpr double max_normal_variance = 0.15;
constexpr int max_depth = 20;

// A split at the mean, unlike one at the median, seldom lies in a wall, where rounding would choose the side.
SurfaceKdTree::Node choose_split(std::span<const SurfacePoint> points) {
  using Key = Eigen::Array<double, 6, 1>;
  const auto key_of = [](const SurfacePoint& point) -> Key {
    return Eigen::Array<float, 6, 1>(point.key.data()).cast<double>();
  };
  const auto count = static_cast<double>(points.size());
  Key mean = Key::Zero(), variance = Key::Zero();
  for (const SurfacePoint& point : points) mean += key_of(point) / count;
  for (const SurfacePoint& point : points) variance += (key_of(point) - mean).square() / count;
  int position = 0, normal = 0;
  variance.head<3>().maxCoeff(&position);
  const int axis = variance.tail<3>().maxCoeff(&normal) > max_normal_variance ? 3 + normal : position;
  return {axis, static_cast<float>(mean[axis])};
}

}  // namespace

SurfaceKdTree::SurfaceKdTree(std::vector<SurfacePoint> points, std::size_t max_points)
    : nodes_(1), points_(std::move(points)) {
  build(0, points_, max_points, 0);
}

std::span<const SurfacePoint> SurfaceKdTree::points_of(int region) const {
  return std::span(points_).first(region_ends_[region]).subspan(region == 0 ? 0 : region_ends_[region - 1]);
}

void SurfaceKdTree::build(int node, std::span<SurfacePoint> points, std::size_t max_points, int depth) {
  if (points.size() > max_points && depth < max_depth) {
    Node split = choose_split(points);
    const std::span<SurfacePoint> upper =
        std::ranges::stable_partition(points, [&](const SurfacePoint& p) { return p.key[split.axis] < split.split; });
    if (!upper.empty() && upper.size() < points.size()) {
      split.index = static_cast<int>(nodes_.size());
      nodes_[node] = split;
      nodes_.resize(nodes_.size() + 2);
      build(split.index, points.first(points.size() - upper.size()), max_points, depth + 1);
      return build(split.index + 1, upper, max_points, depth + 1);
    }
  }
  nodes_[node].index = region_count();
  region_ends_.push_back((region_ends_.empty() ? 0 : region_ends_.back()) + points.size());
}

}  // namespace tessera
