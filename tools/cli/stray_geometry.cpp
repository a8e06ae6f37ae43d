// A sample of the primitives shows cheaply whether the scene's bulk is much smaller than its bounds. That also holds
// for a detailed model on a wide floor, so a small depth image then decides whether the picture is almost empty.
#include "stray_geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>
#include <vector>

namespace cli {
namespace {

using namespace tessera;

// A vertex is a stray if it lies this many times as far from the middle of the scene as all nearer vertices.
constexpr double stray_ratio = 8;

// A camera that was aimed by hand may look past the model, so only strays this far out are blamed for its picture.
constexpr double aimed_stray_ratio = 1e6;

// A well-framed model covers over 10% of the picture, and a single line across it less than this fraction.
constexpr double max_empty_coverage = 0.01;

std::size_t primitives_of(const Counts& counts) { return counts.triangles + counts.lines + counts.points; }

// Returns the corners of evenly spaced primitives, except those that cannot be drawn.
std::vector<Vec3> sample_corners(const Scene& scene) {
  constexpr std::size_t max_samples = 1024;
  const std::size_t step = primitives_of(scene.counts()) / max_samples + 1;
  std::vector<Vec3> points;
  std::size_t next = 0;  // The index of the next sample in the current instance.
  for (const InstanceId id : scene.instances()) {
    const Counts counts = scene.counts(id);
    const std::size_t primitives = primitives_of(counts);
    if (next < primitives && !scene.get(id).visible) continue;
    for (; next < primitives; next += step) {
      const auto [a, b, c] = scene.corners(id, static_cast<std::uint32_t>(next + 1));
      const bool is_collapsed = counts.triangles > 0 && (a == b || b == c || c == a);
      if (!is_collapsed && (a + b + c).allFinite()) points.insert(points.end(), {a, b, c});
    }
    next -= primitives;
  }
  return points;
}

// Returns the point that is nearest to the median of each coordinate. The median itself may lie in empty space.
Vec3 middle_point(std::vector<Vec3> points) {
  const auto middle = points.begin() + std::ssize(points) / 2;
  Vec3 median;
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::nth_element(points, middle, {}, [&](const Vec3& p) { return p[axis]; });
    median[axis] = (*middle)[axis];
  }
  return std::ranges::min(points, {}, [&](const Vec3& p) { return (p - median).squaredNorm(); });
}

// Returns the bounds of the points up to the first wide gap in their distances from the middle. At least a third of the
// points are inside.
Bounds bulk_of(std::vector<Vec3> points) {
  if (points.empty()) return {};
  const auto distance = [middle = middle_point(points)](const Vec3& p) { return (p - middle).norm(); };
  std::ranges::sort(points, {}, distance);
  Bounds bulk(points[0]);
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double radius = distance(points[i - 1]);
    if (3 * i >= points.size() && radius > 0 && distance(points[i]) > stray_ratio * radius) break;
    bulk.extend(points[i]);
  }
  return bulk;
}

// Returns the fraction of the picture that the scene covers.
double coverage_of(const Scene& scene, const Camera& camera, const Settings& settings,
                   const RendererOptions& renderer) {
  constexpr double height = 192, max_width = 1024;
  const double width = std::clamp(height * settings.size.width / settings.size.height, 1.0, max_width);
  Settings probe{.size = {static_cast<int>(width), static_cast<int>(height)},
                 .outputs = {.color = false, .instance_ids = true},
                 .point_size = 1};
  probe.deadline = settings.deadline;
  probe.on_warning = settings.on_warning;
  // Intrinsics would not scale to the probe's size.
  const double fov =
      std::atan(settings.size.height / 2.0 / camera.intrinsics(settings.size).fy) * 360 / std::numbers::pi;
  const bool is_perspective = camera.projection() == Projection::perspective;
  const Frame frame = Renderer(renderer).render(
      scene, is_perspective ? Camera::perspective(camera.pose(), std::clamp(fov, 1e-3, 179.0)) : camera, probe);
  const auto ids = frame.instance_ids.pixels();
  return 1 - static_cast<double>(std::ranges::count(ids, 0u)) / static_cast<double>(ids.size());
}

std::string box_text(const Bounds& box) {
  const Eigen::IOFormat as_option(Eigen::StreamPrecision, Eigen::DontAlignCols, "", ",");
  return (std::ostringstream() << box.min().format(as_option) << " to " << box.max().format(as_option)).str();
}

}  // namespace

std::optional<std::string> explain_empty_picture(const Scene& scene, const Camera& camera, bool is_aimed,
                                                 const Settings& settings, const RendererOptions& renderer) {
  // The probe is a pinhole, which cannot tell what a wider lens shows.
  if (camera.projection() == Projection::fisheye || camera.projection() == Projection::equirectangular)
    return std::nullopt;
  const Bounds bounds = scene.bounds(), bulk = bulk_of(sample_corners(scene));
  // The ratios are between distances from the middle, and the bulk's diagonal is twice such a distance.
  const double min_ratio = (is_aimed ? aimed_stray_ratio : stray_ratio) / 2;
  if (bounds.isEmpty() || bulk.isEmpty() || min_ratio * bulk.diagonal().norm() >= bounds.diagonal().norm() ||
      coverage_of(scene, camera, settings, renderer) >= max_empty_coverage)
    return std::nullopt;
  return "the picture is almost empty, because stray geometry lies far from the rest: the bulk of the model spans " +
         box_text(bulk) + ", but its bounds span " + box_text(bounds) + "; remove the stray vertices" +
         (is_aimed ? "" : ", or aim the camera with --eye and --target");
}

}  // namespace cli
