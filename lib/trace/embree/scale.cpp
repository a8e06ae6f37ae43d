#include "trace/embree/scale.h"

#include <algorithm>
#include <cmath>

#include "core/check.h"
#include "core/interrupt.h"
#include "scene/scene_data.h"

namespace tessera {
namespace {

// The cubes of these lengths are at the ends of the range of floats.
constexpr double min_edge_length = 1e-12, max_edge_length = 1e13;

}  // namespace

void check_scale(const SceneData& scene) {
  const char* cause = nullptr;
  for (std::size_t slot = 0, seen = 0; slot < scene.instances.end(); ++slot) {
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible || !scene.mesh_of(*instance).is_surface()) continue;
    for (std::size_t i = 0; i < scene.mesh_of(*instance).triangle_count(); ++i) {
      check_interrupt(seen++);
      const auto [a, b, c] = scene.corners(*instance, i);
      const double length = std::max({(b - a).norm(), (c - b).norm(), (a - c).norm()});
      if (!std::isnormal(length)) continue;
      if (length >= min_edge_length && length <= max_edge_length) return;
      cause = length < min_edge_length ? "the triangles are too small" : "the triangles are too large";
    }
  }
  if (cause != nullptr) refuse_scale(cause);
}

void refuse_scale(const char* cause) {
  throw Error(text("rays cannot be traced at the scale of this scene: ", cause,
                   " for floats. Scale the scene to sizes between 1e-9 and 1e9"));
}

}  // namespace tessera
