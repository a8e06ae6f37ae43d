// Polygon triangulation by ear clipping.
#include <algorithm>
#include <cstdint>

#include "core/interrupt.h"
#include "core/interruptible.h"
#include "io/planar_polygon.h"

namespace tessera::planar {
namespace {

// The budget of ear clipping, in tests of a point. Outlines of thousands of points stay within it, and a polygon that
// exceeds it has wasted about a microsecond per point.
constexpr std::int64_t ear_steps_per_point = 512;

// The polygon's remaining vertices, as a circular linked list. Only reflex vertices can lie inside an ear, so they are
// also kept in a list that is sorted by x.
class EarClipper {
 public:
  explicit EarClipper(std::span<const Point> points)
      : points_(points),
        before_(points.size()),
        after_(points.size()),
        budget_(ear_steps_per_point * std::ssize(points)) {
    const int count = static_cast<int>(points_.size());
    for (int i = 0; i < count; ++i) before_[i] = (i + count - 1) % count, after_[i] = (i + 1) % count;
    for (int i = 0; i < count; ++i) {
      check_interrupt(i);
      if (!(orientation_at(i) > 0)) reflex_.push_back(i);
    }
    interruptible_sort(reflex_, [&](int i) { return points_[i].x(); });
  }

  [[nodiscard]] bool is_convex() const { return reflex_.empty(); }
  [[nodiscard]] bool is_over_budget() const { return budget_ < 0; }
  [[nodiscard]] int before(int i) const { return before_[i]; }
  [[nodiscard]] int after(int i) const { return after_[i]; }

  bool is_ear(int i) {
    const Point &a = points_[before_[i]], &b = points_[i], &c = points_[after_[i]];
    check_interrupt(--budget_);
    if (!(orientation_at(i) > 0)) return false;
    const double right = std::max({a.x(), b.x(), c.x()});
    auto other =
        std::ranges::lower_bound(reflex_, std::min({a.x(), b.x(), c.x()}), {}, [&](int k) { return points_[k].x(); });
    for (; other != reflex_.end() && points_[*other].x() <= right; ++other) {
      check_interrupt(--budget_);
      const Point& p = points_[*other];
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

  std::span<const Point> points_;
  std::vector<int> before_, after_, reflex_;
  std::size_t removed_ = 0;
  std::int64_t budget_;
};

}  // namespace

// Skipping one vertex after each cut keeps the ears small. A self-intersecting or zero-area polygon can run out of
// ears, and its remaining vertices are then clipped in order.
std::optional<Triangles> clip_ears(std::span<const Point> points) {
  EarClipper clipper(points);
  Triangles triangles;
  triangles.reserve(points.size() - 2);
  int at = 1;
  for (std::size_t left = points.size(), tried = 0; left > 3;) {
    if (clipper.is_over_budget()) return std::nullopt;
    const int next = clipper.after(at);
    if (tried > left || clipper.is_convex() || clipper.is_ear(at)) {
      check_interrupt(left);
      triangles.push_back({clipper.before(at), at, next});
      clipper.remove(at);
      tried = tried > left-- ? tried : 0;
      at = clipper.after(next);
    } else {
      ++tried;
      at = next;
    }
  }
  triangles.push_back({clipper.before(at), at, clipper.after(at)});
  return triangles;
}

}  // namespace tessera::planar
