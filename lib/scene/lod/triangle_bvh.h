#pragma once

#include <Eigen/Geometry>
#include <array>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace tessera::lod {

using Point = Eigen::Vector3f;
using Triangle = std::array<Point, 3>;

inline Point centroid_of(const Triangle& t) { return (t[0] + t[1] + t[2]) / 3; }
inline Point area_vector_of(const Triangle& t) { return (t[1] - t[0]).cross(t[2] - t[0]) / 2; }

// The point of a triangle that is closest to another point.
struct ClosestPoint {
  ClosestPoint(const Triangle& triangle, const Point& to);

  Point barycentrics;
  float distance;
};

// No two points of a `WeldedMesh` are farther apart than this.
constexpr float max_distance = 4;

// A BVH for distance queries on a set of triangles.
class TriangleBvh {
 public:
  explicit TriangleBvh(std::vector<Triangle> triangles);

  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }

  // Calls `visit(index, distance)` for the triangles within a finite `radius` of `point`. `visit` returns the radius in
  // which the search goes on, which ends it if it is negative.
  void search(const Point& point, float radius, const auto& visit) const {
    if (!nodes_.empty()) search(0, point, radius, visit);
  }

  struct Nearest {
    int triangle;
    float distance;
  };

  // Returns the nearest triangle within `radius`, or the first that is found within `near_enough`.
  [[nodiscard]] std::optional<Nearest> nearest(const Point& point, float radius, float near_enough = 0) const;

 private:
  // The first child of an inner node follows it.
  struct Node {
    Eigen::AlignedBox3f box;
    int leaf;          // The index in `leaves_`.
    int second_child;  // It is 0 for a leaf.
  };

  // A few triangles as a structure of arrays, which are all measured at once. Spare lanes repeat the last triangle.
  struct Leaf {
    static constexpr int width = 8;
    using Lanes = Eigen::Array<float, width, 1>;
    using Points = Eigen::Array<float, width, 3>;

    Leaf(const std::vector<Triangle>& all, std::span<const int> chosen);
    [[nodiscard]] Lanes squared_distances(const Point& to) const;

    std::array<Points, 3> corners, inward;  // `inward` is perpendicular to the edge that starts at each corner.
    std::array<Lanes, 3> inverse_length2;   // Of the same edges.
    Points normal;
    std::array<int, width> triangles{};
    int count;
  };

  void build(std::span<int> some, const std::vector<Point>& centroids);

  void search(int index, const Point& point, float& radius, const auto& visit) const {
    const Node& node = nodes_[index];
    if (node.second_child == 0) {
      const Leaf& leaf = leaves_[node.leaf];
      Leaf::Lanes distances2 = leaf.squared_distances(point);
      // The nearest triangle comes first, since it often ends the search.
      for (int lane = 0; radius >= 0 && distances2.head(leaf.count).minCoeff(&lane) <= radius * radius;) {
        radius = visit(leaf.triangles[lane], std::sqrt(distances2[lane]));
        distances2[lane] = std::numeric_limits<float>::infinity();
      }
      return;
    }
    const auto with_distance = [&](int child) {
      return std::pair{nodes_[child].box.squaredExteriorDistance(point), child};
    };
    const std::pair first = with_distance(index + 1), second = with_distance(node.second_child);
    for (const auto& [distance2, child] : {std::min(first, second), std::max(first, second)}) {
      if (radius >= 0 && distance2 <= radius * radius) search(child, point, radius, visit);
    }
  }

  std::vector<Triangle> triangles_;
  std::vector<Leaf> leaves_;
  std::vector<Node> nodes_;
};

}  // namespace tessera::lod
