#include "scene/point_spacing.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "core/interrupt.h"

namespace tessera {
namespace {

// Fewer points than this are markers, and not a surface.
constexpr std::size_t min_cloud = 100;

// Returns evenly many points from all over the mesh. Their places in it are random, since files have regular orders.
std::vector<Eigen::Vector3f> sample_points(const MeshData& mesh) {
  constexpr std::size_t max_points = 1 << 14;
  const std::size_t count = mesh.triangle_count(), step = (count - 1) / max_points + 1;
  std::minstd_rand random;
  std::vector<Eigen::Vector3f> points;
  for (std::size_t first = 0; first + step <= count; first += step) {
    const Eigen::Vector3f point(mesh.vertices().position(mesh.indices()[3 * (first + random() % step)]).data());
    if (point.allFinite()) points.push_back(point);
  }
  return points;
}

// The disc out to a point's k-th nearest neighbour holds k points, which gives the area for each point of a surface.
PointSpacing measure_spacing(const MeshData& mesh) {
  constexpr std::size_t probes = 128, neighbours = 8;
  const std::vector<Eigen::Vector3f> points = sample_points(mesh);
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
  const double sampled = static_cast<double>(points.size()) / static_cast<double>(mesh.triangle_count());
  return {std::sqrt(std::numbers::pi * radius2 / neighbours * sampled),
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
  // Squares of this many spacings leave under 2% of a surface open, even if its points lie at random.
  constexpr double overlap = 2;
  constexpr double max_fraction = 0.06;  // Of the frame's shorter side.
  const Instance* cloud = settings.auto_point_size ? largest_cloud(scene) : nullptr;
  if (cloud == nullptr) return settings.point_size;
  const MeshData& mesh = scene.mesh_of(*cloud);
  const PointSpacing& spacing = mesh.point_spacing.get([&] { return measure_spacing(mesh); });
  const Transform placement = scene.placement(*cloud);
  const Vec3 point = placement * Eigen::Vector3f(spacing.typical_point.data()).cast<double>();
  const double distance =
      camera.projection() == Projection::orthographic ? 1 : (point - camera.pose().translation()).norm();
  const double pixels = overlap * spacing.distance * placement.linear().colwise().norm().maxCoeff() *
                        camera.intrinsics(settings.size).fy / distance;
  const double most =
      std::min<double>(max_fraction * std::min(settings.size.width, settings.size.height), max_point_size);
  return std::max(settings.point_size, static_cast<float>(std::min(most, pixels)));
}

}  // namespace tessera
