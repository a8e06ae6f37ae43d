#include "scene/lod/triangle_bvh.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/interrupt.h"

namespace tessera::lod {

ClosestPoint::ClosestPoint(const Triangle& triangle, const Point& to) : barycentrics(Point::Zero()) {
  const Triangle from{triangle[0] - to, triangle[1] - to, triangle[2] - to};
  const Point normal = area_vector_of(triangle);
  const Point areas(from[1].cross(from[2]).dot(normal), from[2].cross(from[0]).dot(normal),
                    from[0].cross(from[1]).dot(normal));
  if (areas.minCoeff() >= 0 && areas.sum() > 0) {
    barycentrics = areas / areas.sum();
    distance = (from[0] * barycentrics[0] + from[1] * barycentrics[1] + from[2] * barycentrics[2]).norm();
    return;
  }

  // The point projects outside the triangle, so the closest point lies on an edge.
  float distance2 = std::numeric_limits<float>::infinity();
  for (int k = 0; k < 3; ++k) {
    const Point edge = from[(k + 1) % 3] - from[k];
    const float along = std::clamp(-from[k].dot(edge) / std::max(edge.squaredNorm(), 1e-30f), 0.0f, 1.0f);
    if (const float own = (from[k] + edge * along).squaredNorm(); own < distance2) {
      distance2 = own;
      barycentrics = Point::Unit(k) * (1 - along) + Point::Unit((k + 1) % 3) * along;
    }
  }
  distance = std::sqrt(distance2);
}

TriangleBvh::Leaf::Leaf(const std::vector<Triangle>& all, std::span<const int> chosen)
    : count(static_cast<int>(chosen.size())) {
  for (int lane = 0; lane < width; ++lane) {
    const Triangle& t = all[triangles[lane] = chosen[std::min(lane, count - 1)]];
    const Point unit = area_vector_of(t).normalized();
    normal.row(lane) = unit;
    for (int k = 0; k < 3; ++k) {
      const Point edge = t[(k + 1) % 3] - t[k];
      corners[k].row(lane) = t[k];
      inward[k].row(lane) = unit.cross(edge);
      inverse_length2[k][lane] = 1 / std::max(edge.squaredNorm(), 1e-30f);
    }
  }
}

TriangleBvh::Leaf::Lanes TriangleBvh::Leaf::squared_distances(const Point& to) const {
  const auto dot = [](const auto& a, const auto& b) -> Lanes {
    return a.col(0) * b.col(0) + a.col(1) * b.col(1) + a.col(2) * b.col(2);
  };
  Lanes to_edges = Lanes::Constant(std::numeric_limits<float>::max()), inside = to_edges;
  Points point, from;
  for (int axis = 0; axis < 3; ++axis) point.col(axis).setConstant(to[axis]);
  for (int k = 0; k < 3; ++k) {
    from = point - corners[k];
    const Points edge = corners[(k + 1) % 3] - corners[k];
    const Lanes along = (dot(from, edge) * inverse_length2[k]).max(0.0f).min(1.0f);
    const auto rest = [&](int axis) { return (from.col(axis) - edge.col(axis) * along).square(); };
    to_edges = to_edges.min(rest(0) + rest(1) + rest(2));
    inside = inside.min(dot(from, inward[k]));
  }
  const Lanes to_plane = dot(from, normal).square();
  return (inside > 0).select(to_plane, to_edges);
}

TriangleBvh::TriangleBvh(std::vector<Triangle> triangles) : triangles_(std::move(triangles)) {
  std::vector<int> order(triangles_.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Point> centroids(triangles_.size());
  std::ranges::transform(triangles_, centroids.begin(), centroid_of);
  leaves_.reserve(order.size() / Leaf::width + 1);
  if (!order.empty()) build(order, centroids);
}

// Splits near the median of the centroids, along their longest axis, so that all leaves but one are full.
void TriangleBvh::build(std::span<int> some, const std::vector<Point>& centroids) {
  const std::size_t index = nodes_.size();
  check_interrupt(index);
  nodes_.push_back({{}, static_cast<int>(leaves_.size()), 0});
  if (some.size() <= Leaf::width) {
    leaves_.emplace_back(triangles_, some);
    for (const int triangle : some) {
      for (const Point& corner : triangles_[triangle]) nodes_[index].box.extend(corner);
    }
    return;
  }
  Eigen::AlignedBox3f spread;
  for (const int triangle : some) spread.extend(centroids[triangle]);
  int axis = 0;
  spread.sizes().maxCoeff(&axis);
  const std::size_t half = (some.size() / 2 + Leaf::width - 1) / Leaf::width * Leaf::width;
  std::ranges::nth_element(some, some.begin() + static_cast<std::ptrdiff_t>(half), {},
                           [&](int i) { return centroids[i][axis]; });
  build(some.first(half), centroids);
  const auto second = static_cast<int>(nodes_.size());
  build(some.subspan(half), centroids);
  nodes_[index] = {nodes_[index + 1].box.merged(nodes_[second].box), 0, second};
}

std::optional<TriangleBvh::Nearest> TriangleBvh::nearest(const Point& point, float radius, float near_enough) const {
  std::optional<Nearest> found;
  search(point, radius, [&](int triangle, float distance) {
    found = {triangle, distance};
    return distance <= near_enough ? -1 : distance;
  });
  return found;
}

}  // namespace tessera::lod
