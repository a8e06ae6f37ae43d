#include "scene/previous_frame.h"

#include "core/threads.h"
#include "scene/viewpoint.h"

namespace tessera {

// A new instance counts as stationary, and a mesh whose triangles have changed counts as undeformed.
PreviousFrame find_previous_draws(const SceneData& scene, const PreviousView& previous_view, Size size) {
  constexpr std::size_t instances_per_task = 256;
  const SceneData& before = previous_view.scene ? detail::Access::read(*previous_view.scene) : scene;
  const Viewpoint viewpoint(previous_view.camera, size);
  PreviousFrame previous{viewpoint.view(1), Buffer<PreviousDraw>(scene.instances.end() + 1)};
  parallel_for(scene.instances.end(), instances_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Instance* instance = scene.instances.at(slot);
      if (instance == nullptr || !instance->visible) continue;
      const bool existed = before.instances.contains(scene.instances.id_at(slot));
      const Instance& then = existed ? *before.instances.at(slot) : *instance;
      const MeshData* mesh = &scene.mesh_of(*instance);
      if (existed && share_triangles(*mesh, before.mesh_of(then))) mesh = &before.mesh_of(then);
      previous.draws[slot + 1] = {mesh, viewpoint.to_world(placement_of(*mesh, then.transform))};
    }
  });
  return previous;
}

}  // namespace tessera
