#include "scene/lod/error_check.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/interruptible.h"
#include "core/threads.h"

namespace tessera::lod {
namespace {

// Proves that triangles lie within a distance of a surface, by branch and bound.
class DistanceProof {
 public:
  DistanceProof(const TriangleBvh& surface, float limit, std::vector<Point>& faults)
      : surface_(surface), limit_(limit), faults_(faults) {}

  // Returns false, and adds a fault, if a point of the triangle may be too far from the surface.
  bool holds_for(const Triangle& t) {
    check_interrupt(steps_++);
    if (is_within_last(t)) return true;
    const Point center = centroid_of(t);
    const float radius = std::max({(t[0] - center).norm(), (t[1] - center).norm(), (t[2] - center).norm()});
    if (const auto nearest = surface_.nearest(center, limit_, std::max(limit_ - radius, near_enough * limit_))) {
      const bool is_other = std::exchange(last_, nearest->triangle) != nearest->triangle;
      if (nearest->distance + radius <= limit_ || (is_other && is_within_last(t))) return true;
      if (radius > min_radius * limit_) return holds_for_halves(t);
    }
    faults_.push_back(center);
    return false;
  }

 private:
  // A piece that is still undecided at this fraction of the limit counts as a fault. Smaller pieces take longer.
  static constexpr float min_radius = 0.125f;
  // The search for a large piece's nearest triangle ends at this fraction of the limit. A lower one finds triangles
  // that settle more pieces, but takes longer.
  static constexpr float near_enough = 0.25f;

  // The distance to one triangle is a convex function, so it is greatest at a corner.
  [[nodiscard]] bool is_within_last(const Triangle& t) const {
    if (last_ < 0) return false;
    const Triangle& last = surface_.triangles()[last_];
    const Eigen::AlignedBox3f box = Eigen::AlignedBox3f(last[0]).extend(last[1]).extend(last[2]);
    const auto is_near_box = [&](const Point& p) { return box.squaredExteriorDistance(p) <= limit_ * limit_; };
    const auto is_near = [&](const Point& p) { return ClosestPoint(last, p).distance <= limit_; };
    return std::ranges::all_of(t, is_near_box) && std::ranges::all_of(t, is_near);
  }

  bool holds_for_halves(Triangle t) {
    int longest = 0;
    Point((t[1] - t[0]).norm(), (t[2] - t[1]).norm(), (t[0] - t[2]).norm()).maxCoeff(&longest);
    std::ranges::rotate(t, t.begin() + longest);
    const Point middle = (t[0] + t[1]) / 2;
    return holds_for({t[0], middle, t[2]}) && holds_for({middle, t[1], t[2]});
  }

  const TriangleBvh& surface_;
  float limit_;
  std::vector<Point>& faults_;
  int last_ = -1;  // The triangle of the last query, which often settles the next one too.
  std::size_t steps_ = 0;
};

void find_distance_faults(const TriangleBvh& from, const TriangleBvh& to, float limit, std::vector<Point>& faults) {
  constexpr std::size_t triangles_per_task = 2048;  // It is fixed, so that the faults do not depend on the threads.
  const std::vector<Triangle>& triangles = from.triangles();
  std::vector<std::vector<Point>> found(triangles.size() / triangles_per_task + 1);
  parallel_for(found.size(), [&](std::size_t task) {
    DistanceProof proof(to, limit, found[task]);
    const std::size_t first = task * triangles_per_task;
    for (std::size_t i = first; i < std::min(first + triangles_per_task, triangles.size()); ++i)
      proof.holds_for(triangles[i]);
  });
  for (const std::vector<Point>& some : found) faults.insert(faults.end(), some.begin(), some.end());
}

using Edge = std::array<std::uint32_t, 2>;  // The ends are indices from `WeldedMesh::same_position`.

// Returns the edges at which the surface folds back on itself.
std::vector<Edge> folds_of(const WeldedMesh& mesh, const Corners& corners, const std::vector<Triangle>& triangles) {
  // A rod that is simplified to a prism has -0.5. With a lower limit, rods and plates can get thinner.
  constexpr float max_cosine = -0.8f;
  std::vector<std::pair<Edge, std::size_t>> edges(corners.size());
  for (std::size_t i = 0; i < corners.size(); ++i) {
    const std::uint32_t a = mesh.same_position[corners[i]], b = mesh.same_position[corners[i - i % 3 + (i + 1) % 3]];
    edges[i] = {{std::min(a, b), std::max(a, b)}, i / 3};
  }
  interruptible_sort(edges, std::identity());
  const auto normal = [&](std::size_t i) { return area_vector_of(triangles[edges[i].second]).normalized(); };
  std::vector<Edge> folds;
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (edges[i].first == edges[i - 1].first && normal(i).dot(normal(i - 1)) < max_cosine)
      folds.push_back(edges[i].first);
  }
  return folds;
}

}  // namespace

ErrorCheck::ErrorCheck(const WeldedMesh& mesh)
    : mesh_(mesh), original_(mesh.triangles_of(mesh.corners)), on_original_fold_(mesh.vertices.size()) {
  for (const auto [a, b] : folds_of(mesh, mesh.corners, original_.triangles()))
    on_original_fold_[a] = on_original_fold_[b] = true;

  std::vector<int> places(mesh.vertices.size(), -1);
  for (std::size_t i = 0; i < mesh.corners.size(); ++i) {
    check_interrupt(i);
    const std::uint32_t vertex = mesh.corners[i], next = mesh.corners[i - i % 3 + (i + 1) % 3];
    const WeldedMesh::Attributes own = mesh.attributes(vertex), change = (mesh.attributes(next) - own).abs();
    if ((own == 0).all() && (change == 0).all()) continue;
    if (places[vertex] < 0) {
      places[vertex] = static_cast<int>(gradients_.size());
      gradients_.push_back({vertex, WeldedMesh::Attributes::Zero()});
    }
    WeldedMesh::Attributes& greatest = gradients_[places[vertex]].greatest;
    greatest = greatest.max(change / (mesh.position(next) - mesh.position(vertex)).norm());
  }
}

std::vector<Point> ErrorCheck::find_faults(const Corners& simplified, float error) const {
  const TriangleBvh bvh(mesh_.triangles_of(simplified));
  std::vector<Point> faults;
  find_distance_faults(original_, bvh, error, faults);
  find_distance_faults(bvh, original_, error, faults);
  find_attribute_faults(simplified, bvh, error, faults);
  for (const auto [a, b] : folds_of(mesh_, simplified, bvh.triangles())) {
    if (!on_original_fold_[a] && !on_original_fold_[b])
      faults.emplace_back((mesh_.position(a) + mesh_.position(b)) / 2);
  }
  return faults;
}

// An attribute may change by as much as it does over the distance `error` on the original surface.
void ErrorCheck::find_attribute_faults(const Corners& simplified, const TriangleBvh& bvh, float error,
                                       std::vector<Point>& faults) const {
  WeldedMesh::Attributes unnoticed = WeldedMesh::Attributes::Constant(1e-4f);
  unnoticed.tail<4>() = 0.02f;
  for (std::size_t i = 0; i < gradients_.size(); ++i) {
    check_interrupt(i);
    const Point place = mesh_.position(gradients_[i].vertex);
    const WeldedMesh::Attributes tolerance = gradients_[i].greatest * error + unnoticed,
                                 own = mesh_.attributes(gradients_[i].vertex);
    bool found = false;
    bvh.search(place, error, [&](std::size_t triangle, float /*distance*/) {
      const ClosestPoint closest(bvh.triangles()[triangle], place);
      WeldedMesh::Attributes difference = own;
      for (int k = 0; k < 3; ++k)
        difference -= mesh_.attributes(simplified[3 * triangle + k]) * closest.barycentrics[k];
      found = !(difference.abs() > tolerance).any();
      return found ? -1 : error;
    });
    if (!found) faults.push_back(place);
  }
}

}  // namespace tessera::lod
