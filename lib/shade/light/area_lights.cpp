#include "shade/light/area_lights.h"

#include <cmath>

#include "core/interrupt.h"

namespace tessera {

AreaLights gather_area_lights(const SceneData& scene) {
  // A cdf of floats cannot resolve more triangles. BSDF sampling still finds the emitters that are left out.
  constexpr std::size_t max_emissive_triangles = 1 << 22;
  AreaLights area_lights{{}, {}, {}, std::vector<float>(scene.instances.end() + 1)};
  std::vector<double> cdf{0};
  for (std::size_t slot = 0, seen = 0; slot < scene.instances.end(); ++slot) {
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible) continue;
    const Material& material = scene.material_of(*instance).material;
    const MeshData& mesh = scene.mesh_of(*instance);
    const float radiance = brightness(Xyz{material.emissive.r, material.emissive.g, material.emissive.b});
    if (radiance == 0 || material.unlit || !mesh.is_surface() ||
        cdf.size() + mesh.triangle_count() > max_emissive_triangles)
      continue;

    area_lights.area_pdfs[slot + 1] = radiance;
    for (std::size_t i = 0; i < mesh.triangle_count(); ++i) {
      check_interrupt(seen++);
      const auto [a, b, c] = scene.corners(*instance, i);
      const double area = (b - a).cross(c - a).norm() / 2;
      if (!std::isnormal(area)) continue;
      area_lights.instances.push_back(static_cast<int>(slot) + 1);
      area_lights.triangles.push_back(static_cast<int>(i));
      cdf.push_back(cdf.back() + area * radiance);
    }
  }
  if (area_lights.triangles.empty()) return {};
  for (const double sum : cdf) area_lights.cdf.push_back(static_cast<float>(sum / cdf.back()));
  for (float& pdf : area_lights.area_pdfs) pdf = static_cast<float>(pdf / cdf.back());
  return area_lights;
}

}  // namespace tessera
