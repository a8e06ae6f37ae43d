// A grid divides the bounds into columns, and only the two vertices at the ends of each column are kept.
#include "scene/outline_points.h"

#include <algorithm>
#include <optional>

#include "scene/bulk.h"

namespace tessera {
namespace {

// A scene with more vertices than this is taken as the boxes of its repeated instances, so that the time is bounded.
constexpr std::size_t max_instanced_vertices = 1 << 26;

class ColumnEnds {
 public:
  explicit ColumnEnds(const Bounds& bounds)
      : low_(bounds.min().head<2>()), scale_(side / bounds.sizes().head<2>().array().max(1e-300)), ends_(side * side) {}

  void add(const Vec3& point) {
    const Eigen::Array2i cell = ((point.head<2>().array() - low_) * scale_).max(0).min(side - 1).cast<int>();
    std::optional<Ends>& ends = ends_[cell.y() * side + cell.x()];
    if (!ends) ends = {point, point};
    if (point.z() < ends->back.z()) ends->back = point;
    if (point.z() > ends->front.z()) ends->front = point;
  }

  [[nodiscard]] std::vector<Vec3> points() const {
    std::vector<Vec3> points;
    for (const std::optional<Ends>& ends : ends_) {
      if (ends) points.push_back(ends->back);
      if (ends && ends->front != ends->back) points.push_back(ends->front);
    }
    return points;
  }

 private:
  static constexpr std::ptrdiff_t side = 128;

  struct Ends {
    Vec3 back, front;
  };

  Eigen::Array2d low_, scale_;
  std::vector<std::optional<Ends>> ends_;
};

bool is_clear(const Material& material) {
  return material.alpha_mode == AlphaMode::blend
             ? material.alpha == 0
             : material.alpha_mode == AlphaMode::mask && material.alpha < material.alpha_cutoff;
}

void add_vertices(const Scene& pose, const Bounds& bulk, ColumnEnds& columns) {
  const SceneData& scene = detail::Access::read(pose);
  const bool is_huge = pose.counts().vertices > max_instanced_vertices;
  const Bounds within = with_tolerance(bulk);
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    const Bounds box = drawn_bounds(scene.mesh_of(instance), scene.placement(instance)).intersection(within);
    if (!instance.visible || box.isEmpty() || is_clear(scene.material_of(instance).material)) continue;
    if (is_huge && scene.meshes.users(instance.mesh) > 1) {
      for (int i = 0; i < 8; ++i) columns.add(box.corner(static_cast<Bounds::CornerType>(i)));
    } else {
      for_each_vertex(scene, instance, within, [&](const Vec3& position) { columns.add(position); });
    }
  }
}

}  // namespace

std::vector<Vec3> outline_points(std::span<const Scene> poses) {
  std::vector<Bounds> bulks;
  Bounds all;
  for (const Scene& pose : poses) all.extend(bulks.emplace_back(bulk_bounds(pose)));
  if (all.isEmpty()) return {};
  ColumnEnds columns(all);
  for (std::size_t i = 0; i < poses.size(); ++i) {
    if (!bulks[i].isEmpty()) add_vertices(poses[i], bulks[i], columns);
  }
  return columns.points();
}

}  // namespace tessera
