#include "scene/point_spacing.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <string_view>
#include <vector>

#include "core/interrupt.h"

namespace tessera {
namespace {

// Fewer points than this are markers, and not a surface.
constexpr std::size_t min_cloud = 100;

// Returns about one in `step` of the distinct positions. A hash chooses them, since files have regular orders, and
// since all copies of a position must be chosen together.
std::vector<Eigen::Vector3f> sample_points(const MeshData& mesh, std::size_t step) {
  std::map<std::size_t, Eigen::Vector3f> chosen;
  for (std::size_t i = 0; i < mesh.triangle_count(); ++i) {
    check_interrupt(i);
    const Xyz point = mesh.vertices().position(mesh.indices()[3 * i]);
    const std::size_t hash =
        std::hash<std::string_view>()({reinterpret_cast<const char*>(point.data()), sizeof(point)});
    if (hash % step == 0 && std::isfinite(point[0] + point[1] + point[2])) chosen.emplace(hash, point.data());
  }
  std::vector<Eigen::Vector3f> points(chosen.size());
  std::ranges::transform(chosen, points.begin(), [](const auto& entry) { return entry.second; });
  return points;
}

// The disc out to a point's k-th nearest neighbour holds k points, which gives the area for each point of a surface.
PointSpacing measure_spacing(const MeshData& mesh) {
  constexpr std::size_t probes = 128, neighbours = 8, max_points = 1 << 14;
  const std::size_t step = mesh.triangle_count() / max_points + 1;
  const std::vector<Eigen::Vector3f> points = sample_points(mesh, step);
  if (points.size() <= neighbours) return {};
  std::vector<std::pair<float, std::size_t>> discs;
  std::vector<float> distances2(points.size());
  for (std::size_t probe = 0; probe < probes; ++probe) {
    check_interrupt();
    const std::size_t own = probe * points.size() / probes;
    std::ranges::transform(points, distances2.begin(), [&](const auto& p) { return (p - points[own]).squaredNorm(); });
    std::ranges::partial_sort(distances2, distances2.begin() + neighbours + 1);
    discs.emplace_back(distances2[neighbours], own);
  }
  std::ranges::sort(discs);
  const auto [radius2, typical] = discs[probes * 2 / 3];
  return {std::sqrt(std::numbers::pi * radius2 / neighbours / static_cast<double>(step)),
          {points[typical].x(), points[typical].y(), points[typical].z()}};
}

const Instance* largest_cloud(const SceneData& scene) {
  const Instance* largest = nullptr;
  std::size_t most = min_cloud - 1;
  for (const InstanceId id : scene.instances.ids()) {
    const Instance& instance = scene.instances[id];
    const MeshData& mesh = scene.mesh_of(instance);
    if (!instance.visible || mesh.topology() != Topology::points || mesh.triangle_count() <= most) continue;
    largest = &instance;
    most = mesh.triangle_count();
  }
  return largest;
}

}  // namespace

float point_size_for(const SceneData& scene, const Camera& camera, const Settings& settings) {
  // Squares of this many spacings leave under 1% of a surface open, even if its points lie at random.
  constexpr double overlap = 2.2;
  constexpr double max_fraction = 0.06;  // Of the frame's shorter side.
  const Instance* cloud = settings.auto_point_size ? largest_cloud(scene) : nullptr;
  if (cloud == nullptr) return settings.point_size;
  const MeshData& mesh = scene.mesh_of(*cloud);
  const PointSpacing& spacing = mesh.point_spacing.get([&] { return measure_spacing(mesh); });
  const Transform placement = scene.placement(*cloud);
  const Vec3 point = placement * Eigen::Vector3f(spacing.typical_point.data()).cast<double>();
  // The near side of the cloud has the widest gaps. A camera inside it must not make the points huge.
  const Vec3 eye = camera.pose().translation();
  const double nearest = std::max(drawn_bounds(mesh, placement).exteriorDistance(eye), 0.6 * (point - eye).norm());
  const double distance = camera.projection() == Projection::orthographic ? 1 : nearest;
  const double pixels = overlap * spacing.distance * placement.linear().colwise().norm().maxCoeff() *
                        camera.intrinsics(settings.size).fy / distance;
  const double most =
      std::min<double>(max_fraction * std::min(settings.size.width, settings.size.height), max_point_size);
  return std::max(settings.point_size, static_cast<float>(std::min(most, pixels)));
}

}  // namespace tessera
