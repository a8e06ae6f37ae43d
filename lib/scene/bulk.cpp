// A sample of the primitives gives a centre and a radius that hold nearly all of them. The others are sorted into
// shells around that. Strays are what lies beyond a wide gap between shells, provided that all of it is negligible.
// Distances are in the maximum norm, so a shell is a box.
#include "scene/bulk.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace tessera {
namespace {

// A gap is wide if it multiplies the radius by this factor.
constexpr double wide_gap = 2.8;
constexpr int shells_per_octave = 4;

bool is_drawn(const MeshData& mesh, const std::array<Vec3, 3>& corners) {
  const auto& [a, b, c] = corners;
  return (a + b + c).allFinite() && (!mesh.is_surface() || (a != b && b != c && c != a));
}

// Returns the corners of evenly spaced primitives.
std::vector<Vec3> sample_drawn_corners(const SceneData& scene, std::size_t primitives) {
  constexpr std::size_t max_samples = 1024;
  const std::size_t step = primitives / max_samples + 1;
  std::vector<Vec3> points;
  std::size_t next = 0;  // The index of the next sample in the current instance.
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    const MeshData& mesh = scene.mesh_of(instance);
    for (; next < mesh.triangle_count(); next += step) {
      const std::array corners = scene.corners(instance, next);
      if (instance.visible && is_drawn(mesh, corners)) points.insert(points.end(), corners.begin(), corners.end());
    }
    next -= mesh.triangle_count();
  }
  return points;
}

// A box that leaves out only a few of the sample: a fiftieth, or 16 primitives, but never over half.
struct Core {
  explicit Core(std::vector<Vec3> points) {
    const std::ptrdiff_t count = std::ssize(points),
                         few = std::max(count / 50, std::min<std::ptrdiff_t>(48, count / 2));
    for (int axis = 0; axis < 3; ++axis) {
      std::ranges::nth_element(points, points.begin() + count / 2, {}, [&](const Vec3& p) { return p[axis]; });
      center[axis] = points[count / 2][axis];
    }
    std::ranges::sort(points, {}, [&](const Vec3& p) { return distance_to(p); });
    for (std::ptrdiff_t i = count - 1 - few; i < count && radius == 0; ++i) radius = distance_to(points[i]);
  }

  [[nodiscard]] double distance_to(const Vec3& point) const { return (point - center).lpNorm<Eigen::Infinity>(); }
  [[nodiscard]] double reach_of(const Bounds& box) const {
    return std::max(distance_to(box.min()), distance_to(box.max()));
  }

  Vec3 center;
  double radius = 0;
};

// The primitives whose farthest corners lie in one range of distances.
struct Shell {
  void add_amounts(const Shell& other) { area += other.area, length += other.length, points += other.points; }

  double area = 0, length = 0, points = 0;
  double nearest = std::numeric_limits<double>::infinity(), farthest = 0;
};

std::map<int, Shell> shells_around(const Core& core, const SceneData& scene) {
  std::map<int, Shell> shells{{0, {.nearest = 0, .farthest = core.radius}}};
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    const MeshData& mesh = scene.mesh_of(instance);
    const Bounds box = drawn_bounds(mesh, scene.placement(instance));
    if (!instance.visible || box.isEmpty() || core.reach_of(box) <= core.radius) continue;
    for (std::size_t i = 0; i < mesh.triangle_count(); ++i) {
      check_interrupt(i);
      const std::array corners = scene.corners(instance, i);
      const auto& [a, b, c] = corners;
      const double distance = std::max({core.distance_to(a), core.distance_to(b), core.distance_to(c)});
      if (distance <= core.radius || !is_drawn(mesh, corners)) continue;
      Shell& shell = shells[1 + static_cast<int>(shells_per_octave * (std::log2(distance) - std::log2(core.radius)))];
      shell.add_amounts({(b - a).cross(c - a).norm() / 2, mesh.topology() == Topology::lines ? (b - a).norm() : 0,
                         mesh.topology() == Topology::points ? 1.0 : 0.0});
      shell.nearest = std::min(shell.nearest, distance);
      shell.farthest = std::max(shell.farthest, distance);
    }
  }
  return shells;
}

// Geometry is negligible if it is a speck beside the bulk, or less than a pixel in a picture of everything. What is as
// large as the bulk never is.
bool is_negligible(const Shell& outside, double bulk_radius, double scene_radius, std::size_t primitives) {
  constexpr double speck = 1.0 / 20, pixel = 1.0 / 500, max_points = 100, max_point_fraction = 0.02;
  const double size = std::min(std::max(speck * bulk_radius, pixel * scene_radius), bulk_radius / 2);
  return outside.area <= size * size && outside.length <= size &&
         outside.points <= std::min(max_points, max_point_fraction * static_cast<double>(primitives));
}

}  // namespace

Bounds bulk_bounds(const Scene& scene) {
  const SceneData& data = detail::Access::read(scene);
  const std::size_t primitives = primitives_of(scene.counts());
  Bounds bounds = scene.bounds();
  const std::vector<Vec3> sample = sample_drawn_corners(data, primitives);
  if (sample.empty() || bounds.isEmpty()) return bounds;
  const Core core(sample);
  const double scene_radius = core.reach_of(bounds);
  if (core.radius == 0 || scene_radius < wide_gap * core.radius) return bounds;

  const std::map<int, Shell> shells = shells_around(core, data);
  double radius = scene_radius;
  Shell outside;
  for (auto shell = shells.rbegin(); shell->first > 0; ++shell) {
    outside.add_amounts(shell->second);
    const double inner = std::next(shell)->second.farthest;
    if (shell->second.nearest >= wide_gap * inner && is_negligible(outside, inner, scene_radius, primitives))
      radius = inner;
  }
  if (radius == scene_radius) return bounds;

  // The bounds of a mesh with a far stray are imprecise, so the box is made of the vertices themselves.
  const Bounds within = with_tolerance({core.center.array() - radius, core.center.array() + radius});
  bounds.setEmpty();
  for (const InstanceId id : data.instances.ids()) {
    const Instance& instance = data.instances[id];
    const Bounds box = instance.visible ? drawn_bounds(data.mesh_of(instance), data.placement(instance)) : Bounds();
    if (box.isEmpty()) continue;
    if (within.contains(box)) {
      bounds.extend(box);
    } else {
      for_each_vertex(data, instance, within, [&](const Vec3& position) { bounds.extend(position); });
    }
  }
  return bounds;
}

}  // namespace tessera
