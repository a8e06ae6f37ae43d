#include "cull/points_and_lines.h"

#include "core/interrupt.h"

namespace tessera {

// Each range has one meshlet. A line can become hundreds of pieces, and the bins' budget is checked between ranges.
std::vector<MeshletRange> all_points_and_lines(const SceneData& scene) {
  std::vector<MeshletRange> ranges;
  for (std::size_t slot = 0; slot < scene.instances.end(); ++slot) {
    check_interrupt(slot);
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible || scene.mesh_of(*instance).is_surface()) continue;
    const MeshData& mesh = scene.mesh_of(*instance);
    mesh.prepare();
    for (int i = 0; i < static_cast<int>(mesh.meshlets().size()); ++i) {
      check_interrupt(ranges.size());
      MeshletRange& range = ranges.emplace_back();
      range.instance = static_cast<int>(slot) + 1;
      range.first = i - i % MeshletRange::length;
      range.chosen[i % MeshletRange::length / MeshletRange::group_size] = 1 << i % MeshletRange::group_size;
    }
  }
  return ranges;
}

}  // namespace tessera
