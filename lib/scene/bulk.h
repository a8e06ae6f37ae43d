// The bulk of a scene: all of its geometry except a few strays, which are far away and too small to matter.
#pragma once

#include <tessera/scene.h>

#include "core/interrupt.h"
#include "scene/scene_data.h"

namespace tessera {

// Returns a box that holds every visible primitive except the strays. Without strays, it is `Scene::bounds`.
Bounds bulk_bounds(const Scene& scene);

// Returns a box that is larger by a little more than rounding, for tests of whether a vertex lies in it.
inline Bounds with_tolerance(const Bounds& box) {
  const Vec3 margin = Vec3::Constant(1e-4 * box.diagonal().norm());
  return {box.min() - margin, box.max() + margin};
}

// Calls `visit` with the position in scene coordinates of each of an instance's drawn vertices that lies `within` a
// box.
void for_each_vertex(const SceneData& scene, const Instance& instance, const Bounds& within, const auto& visit) {
  const MeshData& mesh = scene.mesh_of(instance);
  const DrawnVertices& drawn = mesh.drawn_vertices();
  const Transform placement = scene.placement(instance);
  for (std::size_t i = 0; i < mesh.vertices().size(); ++i) {
    check_interrupt(i);
    const Vec3 position = placement * Eigen::Vector3f(mesh.vertices().position(i).data()).cast<double>();
    if (drawn.contains(i) && within.contains(position)) visit(position);
  }
}

}  // namespace tessera
