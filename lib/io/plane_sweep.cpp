// Polygon triangulation by the plane sweep of Hertel and Mehlhorn. A horizontal line moves up through the vertices. It
// crosses the interior in intervals, and behind each interval lies a chain of vertices that still lack triangles.
#include <algorithm>
#include <deque>
#include <set>
#include <tuple>
#include <utility>

#include "core/interrupt.h"
#include "core/interruptible.h"
#include "io/planar_polygon.h"

namespace tessera::planar {
namespace {

// Returns the indices of the points without repeated points and spikes of no width, whose edges have no order along the
// sweep line. Each point that is dropped gives a triangle of no area.
std::deque<int> without_spikes(std::span<const Point> points, Triangles& triangles) {
  const auto clip_spike = [&](int a, int b, int c) {
    if (orientation(points[a], points[b], points[c]) != 0 || (points[b] - points[a]).dot(points[c] - points[b]) > 0)
      return false;
    triangles.push_back({a, b, c});
    return true;
  };
  std::deque<int> ring;
  for (int i = 0; i < std::ssize(points); ++i) {
    check_interrupt(i);
    while (ring.size() >= 2 && clip_spike(ring[ring.size() - 2], ring.back(), i)) ring.pop_back();
    ring.push_back(i);
  }
  while (ring.size() >= 3) {
    if (clip_spike(ring[ring.size() - 2], ring.back(), ring[0])) {
      ring.pop_back();
    } else if (clip_spike(ring.back(), ring[0], ring[1])) {
      ring.pop_front();
    } else {
      break;
    }
  }
  return ring;
}

// The interior lies to the left of each edge, so an interval's right edge points up and its left edge points down. An
// edge is named by the vertex that it leaves. Every step is well defined for any outline, so one that intersects itself
// only gives triangles that overlap or are missing.
class PlaneSweep {
 public:
  explicit PlaneSweep(std::span<const Point> points)
      : points_(points), before_(points.size()), after_(points.size()), interval_of_(points.size()) {}

  Triangles run() {
    std::deque<int> ring = without_spikes(points_, triangles_);
    if (ring.size() < 3) return std::move(triangles_);
    for (int last = ring.back(); const int vertex : ring) {
      before_[vertex] = last, after_[last] = vertex;
      last = vertex;
    }
    // Where the outline touches itself, the edges that end at a point must go before those that only start there.
    interruptible_sort(ring, [&](int v) { return std::tuple(height(v), opens(v)); });
    outside_ = &new_interval(new_link(ring[0]));
    interruptible_for(ring.size(), [&](std::size_t i) { visit(ring[i]); });
    return std::move(triangles_);
  }

 private:
  enum Side { left, right };
  static constexpr int no_edge = -1;

  // A vertex in a chain, with its neighbour on each side.
  struct Link {
    int vertex;
    std::array<Link*, 2> next{};
  };

  struct Interval;
  struct LeftToRight {
    bool operator()(const Interval* a, const Interval* b) const {
      return sweep->is_left_of(a->edges[left], b->edges[left]);
    }
    const PlaneSweep* sweep;
  };
  using Status = std::multiset<Interval*, LeftToRight>;

  struct Interval {
    std::array<Link*, 2> ends;  // The chain runs from the foot of the left edge to the foot of the right edge.
    Link* newest;               // The chain's highest vertex, which every point of the interval can see.
    std::array<int, 2> edges{no_edge, no_edge};
    Status::iterator entry{};
  };

  // Ties in y go by x, as if the sweep line were slightly tilted, so that no edge is horizontal.
  [[nodiscard]] std::pair<double, double> height(int v) const { return {points_[v].y(), points_[v].x()}; }
  [[nodiscard]] bool opens(int v) const { return height(v) < height(before_[v]) && height(v) < height(after_[v]); }

  // Compares two left edges at the foot of the one that starts higher, or at its top if that foot lies on the other.
  [[nodiscard]] bool is_left_of(int a, int b) const {
    const auto offset = [&](int edge, int from) {
      const Point &foot = points_[after_[from]], &top = points_[from];
      const double at_foot = orientation(foot, top, points_[after_[edge]]);
      return at_foot != 0 ? at_foot : orientation(foot, top, points_[edge]);
    };
    return height(after_[a]) < height(after_[b]) ? offset(b, a) < 0 : offset(a, b) > 0;
  }

  Link* new_link(int vertex) { return &links_.emplace_back(Link{vertex}); }
  Interval& new_interval(Link* only) { return intervals_.emplace_back(Interval{{only, only}, only}); }

  void set_edge(Interval& interval, Side side, int edge) {
    interval.edges[side] = edge;
    if (edge != no_edge) interval_of_[edge] = &interval;
  }

  // Adds `vertex` at one end of the chain, and cuts off the triangles that it sees. The vertex that closes an interval
  // sees the whole chain.
  void extend(Interval& interval, Side side, int vertex, bool closes = false) {
    const Side inward = side == left ? right : left;
    Link* end = interval.ends[side];
    for (; end->next[inward] != nullptr; end = end->next[inward]) {
      const int near = end->vertex, far = end->next[inward]->vertex;
      const std::array triangle = side == left ? std::array{vertex, near, far} : std::array{vertex, far, near};
      if (!closes && !(orientation(points_[vertex], points_[triangle[1]], points_[triangle[2]]) > 0)) break;
      if (triangles_.size() + 2 < points_.size()) triangles_.push_back(triangle);
    }
    Link* link = new_link(vertex);
    link->next[inward] = end;
    interval.newest = interval.ends[side] = end->next[side] = link;
  }

  void visit(int v) {
    const int incoming = before_[v], outgoing = v;
    const bool from_below = height(before_[v]) < height(v), to_below = height(after_[v]) < height(v);
    if (from_below && to_below) return join(*interval_of_[incoming], *interval_of_[outgoing], v);
    if (!from_below && !to_below) return open(v);
    Interval& interval = *interval_of_[from_below ? incoming : outgoing];
    const Side side = from_below ? right : left;
    extend(interval, side, v);
    set_edge(interval, side, from_below ? outgoing : incoming);
  }

  // Two edges start at `v`. They bound a new interval if `v` is convex, and otherwise split the interval around `v`.
  void open(int v) {
    const bool convex = orientation(points_[before_[v]], points_[v], points_[after_[v]]) > 0;
    Interval& added = new_interval(new_link(v));
    set_edge(added, left, before_[v]);
    added.entry = status_.insert(&added);
    if (convex) return set_edge(added, right, v);

    // The diagonal from `v` to the newest vertex cuts the chain in two.
    Interval& around = added.entry == status_.begin() ? *outside_ : **std::prev(added.entry);
    Link *cut = around.newest, *copy = new_link(cut->vertex);
    copy->next[right] = std::exchange(cut->next[right], nullptr);
    if (copy->next[right] != nullptr) copy->next[right]->next[left] = copy;
    added.ends = {copy, around.ends[right] == cut ? copy : around.ends[right]};
    around.ends[right] = cut;
    extend(added, left, v);
    extend(around, right, v);
    set_edge(added, right, around.edges[right]);
    set_edge(around, right, v);
  }

  // Two edges end at `v`: the right edge of `first` and the left edge of `second`. They close one interval, or merge
  // two.
  void join(Interval& first, Interval& second, int v) {
    status_.erase(second.entry);
    extend(first, right, v, &first == &second);
    if (&first == &second) return;
    extend(second, left, v);
    Link* rest = second.ends[left]->next[right];
    first.ends[right]->next[right] = rest;
    rest->next[left] = first.ends[right];
    first.ends[right] = second.ends[right];
    set_edge(first, right, second.edges[right]);
  }

  std::span<const Point> points_;
  std::vector<int> before_, after_;
  std::vector<Interval*> interval_of_;  // for each edge that the sweep line crosses
  std::deque<Link> links_;
  std::deque<Interval> intervals_;
  Status status_{LeftToRight{this}};
  Interval* outside_ = nullptr;  // It stands for all that lies left of the first interval.
  Triangles triangles_;
};

}  // namespace

Triangles sweep(std::span<const Point> points) { return PlaneSweep(points).run(); }

}  // namespace tessera::planar
