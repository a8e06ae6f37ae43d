#include "scene/scene_data.h"

#include "core/threads.h"

namespace tessera {

void SceneData::prepare_materials() const {
  prepared->materials.get([&] {
    parallel_for(materials.end(), [&](std::size_t slot) {
      if (const MaterialData* material = materials.at(slot)) material->prepare();
    });
    return true;
  });
}

void SceneData::prepare_meshes() const {
  prepared->meshes.get([&] {
    parallel_for(meshes.end(), [&](std::size_t slot) {
      if (const auto* mesh = meshes.at(slot)) (*mesh)->prepare();
    });
    return true;
  });
}

const SceneData::Features& SceneData::features() const {
  return prepared->features.get([&] {
    Features found{};
    for (const MaterialId id : materials.ids()) {
      found.glass |= materials[id].is_glass();
      found.blending |= materials[id].is_blended();
    }
    for (const MeshId id : meshes.ids()) found.marks |= !meshes[id]->is_surface();
    return found;
  });
}

const MaterialData& SceneData::material_of(const Instance& instance) const {
  static const MaterialData plain;
  return instance.material ? materials[instance.material] : plain;
}

Transform SceneData::placement(const Instance& instance) const {
  Transform result = instance.transform;
  return result.translate(Vec3(mesh_of(instance).vertices().origin().data()));
}

Bounds transformed(const Box& box, const Transform& transform) {
  if (box.half_size[0] < 0) return {};
  const Vec3 center = transform * Eigen::Vector3f(box.center.data()).cast<double>();
  const Vec3 reach = transform.linear().cwiseAbs() * Eigen::Vector3f(box.half_size.data()).cast<double>();
  return {center - reach, center + reach};
}

}  // namespace tessera
