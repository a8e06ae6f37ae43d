#include "scene/ray_origin.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tessera {
namespace {

// This many instances give a good enough median. More would only make each update slower.
constexpr std::size_t max_sampled_instances = 255;

double median_over(const std::vector<Bounds>& boxes, const auto& measure) {
  std::vector<double> values(boxes.size());
  std::ranges::transform(boxes, values.begin(), measure);
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

RayOrigin choose_ray_origin(const SceneData& scene) {
  std::vector<Bounds> boxes;
  const std::size_t step = scene.instances.size() / max_sampled_instances + 1;
  for (std::size_t slot = 0, seen = 0; slot < scene.instances.end(); ++slot) {
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible || seen++ % step != 0) continue;
    const Bounds box = transformed(scene.mesh_of(*instance).vertices().box(), scene.placement(*instance));
    if (!box.isEmpty() && box.center().allFinite()) boxes.push_back(box);
  }
  if (boxes.empty()) return {};

  // Medians ignore outliers, such as a distant backdrop or an object that was moved out of the way.
  Vec3 center;
  for (int axis = 0; axis < 3; ++axis)
    center[axis] = median_over(boxes, [&](const Bounds& box) { return box.center()[axis]; });
  const double radius = median_over(
      boxes, [&](const Bounds& box) { return ((box.center() - center).cwiseAbs() + box.sizes() / 2).maxCoeff(); });
  // Snapping to a coarse power-of-two grid keeps the origin still under small edits. Moving it changes every instance.
  const double grid = std::exp2(std::ceil(std::log2(4 * radius)));
  const Vec3 snapped = (center / grid).array().round() * grid;
  return {snapped.allFinite() ? snapped : center, radius};
}

}  // namespace tessera
