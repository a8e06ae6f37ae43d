#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/plain.h"

namespace tessera {

// A point that a path has visited.
struct SurfacePoint {
  std::array<float, 6> key;  // Its position, and the geometric normal on the side from which the path came.
  Xyz origin, facing;        // The origin of shadow rays, and the normal on the side to which the path went on.
};

// A k-d tree over position and normal. It divides surfaces into regions that hold about equally many of some points.
class SurfaceKdTree {
 public:
  // The kernels load a node as four words. Children come after their parent.
  struct Node {
    static constexpr int leaf = -1;
    [[nodiscard]] bool is_leaf() const { return axis == leaf; }

    int axis = leaf;  // The index in `SurfacePoint::key`.
    float split = 0;
    int index = 0;  // A leaf's region, or else the first of the two children, which holds the keys below `split`.
    int unused = 0;
  };

  SurfaceKdTree() = default;
  // Splits regions of more than `max_points` points. There is always a region, even without points.
  SurfaceKdTree(std::vector<SurfacePoint> points, std::size_t max_points);

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  [[nodiscard]] int region_count() const { return static_cast<int>(region_ends_.size()); }
  [[nodiscard]] std::span<const SurfacePoint> points_of(int region) const;

 private:
  void build(int node, std::span<SurfacePoint> points, std::size_t max_points, int depth);

  std::vector<Node> nodes_;
  std::vector<SurfacePoint> points_;  // They are sorted by region.
  std::vector<std::size_t> region_ends_;
};

}  // namespace tessera
