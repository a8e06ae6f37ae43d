#include "shade/light/area_lights.h"

#include <cmath>

namespace tessera {

Emitters gather_emitters(const SceneData& scene) {
  // Floats cannot tell the odds of more apart. Paths still hit the rest.
  constexpr std::size_t most_triangles = 1 << 22;
  Emitters emitters{{}, {}, {}, std::vector<float>(scene.instances.end() + 1)};
  std::vector<double> sums{0};
  for (std::size_t slot = 0; slot < scene.instances.end(); ++slot) {
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible) continue;
    const Material& material = scene.material_of(*instance).material;
    const MeshData& mesh = scene.mesh_of(*instance);
    const float radiance = brightness(Xyz{material.emissive.r, material.emissive.g, material.emissive.b});
    if (radiance == 0 || material.unlit || !mesh.is_surface() || sums.size() + mesh.triangle_count() > most_triangles)
      continue;

    emitters.densities[slot + 1] = radiance;
    for (std::size_t i = 0; i < mesh.triangle_count(); ++i) {
      const auto [a, b, c] = scene.corners(*instance, i);
      const double area = (b - a).cross(c - a).norm() / 2;
      if (!std::isnormal(area)) continue;
      emitters.instances.push_back(static_cast<int>(slot) + 1);
      emitters.triangles.push_back(static_cast<int>(i));
      sums.push_back(sums.back() + area * radiance);
    }
  }
  if (emitters.triangles.empty()) return {};
  for (const double sum : sums) emitters.sums.push_back(static_cast<float>(sum / sums.back()));
  for (float& density : emitters.densities) density = static_cast<float>(density / sums.back());
  return emitters;
}

}  // namespace tessera
