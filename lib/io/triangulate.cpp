// Polygon triangulation by ear clipping.
#include <algorithm>
#include <cstdint>

#include "core/check.h"
#include "io/polygons.h"

namespace tessera {
namespace {

using PolygonPoint = Eigen::Vector2d;

double orientation(const PolygonPoint& a, const PolygonPoint& b, const PolygonPoint& c) {
  return (b - a).x() * (c - b).y() - (b - a).y() * (c - b).x();
}

// Projects the polygon to 2D along the dominant axis of its normal, with counter-clockwise winding.
std::vector<PolygonPoint> project_polygon(std::span<const Corner> polygon, const VertexArrays& arrays) {
  const auto point = [&](std::size_t i) -> Vec3 {
    return arrays.position(polygon[i].position) - arrays.position(polygon[0].position);
  };
  Vec3 normal = Vec3::Zero();
  for (std::size_t i = 2; i < polygon.size(); ++i) normal += point(i - 1).cross(point(i));
  if (!normal.allFinite()) return std::vector<PolygonPoint>(polygon.size(), PolygonPoint::Zero());
  int axis = 0;
  normal.cwiseAbs().maxCoeff(&axis);
  std::vector<PolygonPoint> points(polygon.size());
  for (std::size_t i = 0; i < polygon.size(); ++i)
    points[i] = {point(i)[(axis + 1) % 3], point(i)[(axis + 2) % 3] * (normal[axis] < 0 ? -1 : 1)};
  return points;
}

// The polygon's remaining vertices, as a circular linked list. Only reflex vertices can lie inside an ear, so they are
// also kept in a list that is sorted by x.
class EarClipper {
 public:
  explicit EarClipper(std::vector<PolygonPoint> points)
      : points_(std::move(points)), before_(points_.size()), after_(points_.size()) {
    const int count = static_cast<int>(points_.size());
    for (int i = 0; i < count; ++i) before_[i] = (i + count - 1) % count, after_[i] = (i + 1) % count;
    for (int i = 0; i < count; ++i) {
      if (!(orientation_at(i) > 0)) reflex_.push_back(i);
    }
    std::ranges::sort(reflex_, {}, [&](int i) { return points_[i].x(); });
    budget_ = 10'000 * static_cast<std::int64_t>(count);
  }

  [[nodiscard]] bool is_convex() const { return reflex_.empty(); }
  [[nodiscard]] int before(int i) const { return before_[i]; }
  [[nodiscard]] int after(int i) const { return after_[i]; }

  bool is_ear(int i) {
    const PolygonPoint &a = points_[before_[i]], &b = points_[i], &c = points_[after_[i]];
    require(--budget_ > 0, "a polygon of ", points_.size(), " corners is too tangled to be cut into triangles");
    if (!(orientation_at(i) > 0)) return false;
    const double right = std::max({a.x(), b.x(), c.x()});
    auto other =
        std::ranges::lower_bound(reflex_, std::min({a.x(), b.x(), c.x()}), {}, [&](int k) { return points_[k].x(); });
    for (; other != reflex_.end() && points_[*other].x() <= right; ++other, --budget_) {
      const PolygonPoint& p = points_[*other];
      if (after_[*other] >= 0 && p != a && p != b && p != c && orientation(a, b, p) >= 0 && orientation(b, c, p) >= 0 &&
          orientation(c, a, p) >= 0)
        return false;
    }
    return true;
  }

  void remove(int i) {
    after_[before_[i]] = after_[i];
    before_[after_[i]] = before_[i];
    after_[i] = -1;
    if (2 * ++removed_ > reflex_.size()) {
      std::erase_if(reflex_, [&](int k) { return after_[k] < 0 || orientation_at(k) > 0; });
      removed_ = 0;
    }
  }

 private:
  [[nodiscard]] double orientation_at(int i) const {
    return orientation(points_[before_[i]], points_[i], points_[after_[i]]);
  }

  std::vector<PolygonPoint> points_;
  std::vector<int> before_, after_, reflex_;
  std::size_t removed_ = 0;
  std::int64_t budget_;
};

// Most polygons are convex quads, which need no ear clipping.
bool is_convex_quad(std::span<const Corner> polygon, const VertexArrays& arrays) {
  if (polygon.size() != 4) return false;
  const auto edge = [&](int i) -> Vec3 {
    return arrays.position(polygon[i].position) - arrays.position(polygon[0].position);
  };
  return edge(1).cross(edge(2)).dot(edge(2).cross(edge(3))) > 0;
}

}  // namespace

void triangulate(std::span<const Corner> polygon, const VertexArrays& arrays, std::vector<Corner>& triangles) {
  const auto add = [&](int a, int b, int c) {
    triangles.insert(triangles.end(), {polygon[a], polygon[b], polygon[c]});
  };
  const int count = static_cast<int>(polygon.size());
  if (count <= 3 || is_convex_quad(polygon, arrays)) {
    for (int i = 2; i < count; ++i) add(0, i - 1, i);
    return;
  }

  // Skipping one vertex after each cut keeps the ears small. A self-intersecting or zero-area polygon can run out of
  // ears, and its remaining vertices are then clipped in order.
  EarClipper clipper(project_polygon(polygon, arrays));
  int at = 1;
  for (int left = count, tried = 0; left > 3;) {
    const int next = clipper.after(at);
    if (tried > left || clipper.is_convex() || clipper.is_ear(at)) {
      add(clipper.before(at), at, next);
      clipper.remove(at);
      tried = tried > left-- ? tried : 0;
      at = clipper.after(next);
    } else {
      ++tried;
      at = next;
    }
  }
  add(clipper.before(at), at, clipper.after(at));
}

void triangulate(std::span<const Corner> corners, std::span<const std::uint32_t> sizes, const VertexArrays& arrays,
                 std::vector<Corner>& triangles) {
  if (all_triangles(sizes)) {
    triangles.insert(triangles.end(), corners.begin(), corners.end());
    return;
  }
  for (std::size_t start = 0; const std::uint32_t size : sizes) {
    triangulate(corners.subspan(start, size), arrays, triangles);
    start += size;
  }
}

}  // namespace tessera
