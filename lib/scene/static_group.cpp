#include "scene/static_group.h"

#include <algorithm>
#include <utility>

#include "core/interrupt.h"
#include "scene/objects.h"
#include "scene/ray_origin.h"

namespace tessera {
namespace {

// Flattening copies a mesh's positions. A larger mesh gains too little from it to be worth the memory.
constexpr std::size_t max_flattened_triangles = 100'000;

// Returns, for each instance slot, whether an animation moves or deforms the instance.
std::vector<bool> animated_slots(const SceneData& scene) {
  std::vector<bool> animated(scene.instances.end()), deformed(scene.meshes.end());
  const auto mark = [&](const RigBinding& binding) {
    for (const RigBinding::Attachment& item : binding.attachments) {
      if (scene.instances.contains(item.instance)) animated[detail::Access::slot(item.instance)] = true;
    }
    for (const RigBinding::DeformedMesh& item : binding.deformed) {
      if (scene.meshes.contains(item.mesh)) deformed[detail::Access::slot(item.mesh)] = true;
    }
  };
  if (scene.rig) mark(*scene.rig);
  for (const ObjectId id : scene.objects.ids()) std::ranges::for_each(scene.objects[id].contents->rigs, mark);
  for (const InstanceId id : scene.instances.ids()) {
    if (deformed[detail::Access::slot(scene.instances[id].mesh)]) animated[detail::Access::slot(id)] = true;
  }
  return animated;
}

}  // namespace

StaticGroup::StaticGroup(const SceneData& scene, std::span<const std::uint32_t> slots, Vec3 ray_origin)
    : origin(std::move(ray_origin)) {
  members.reserve(slots.size());
  for (const std::uint32_t slot : slots) {
    const Instance& instance = *scene.instances.at(slot);
    members.push_back({slot, scene.meshes[instance.mesh], instance.transform, scene.filters_shadow_rays(instance)});
  }
}

bool StaticGroup::is_intact_in(const SceneData& scene) const {
  return std::ranges::all_of(members, [&](const Member& member) {
    const Instance* instance = member.slot < scene.instances.end() ? scene.instances.at(member.slot) : nullptr;
    if (instance == nullptr || !instance->visible) return false;
    const std::shared_ptr<const MeshData>& mesh = scene.meshes[instance->mesh];
    return !mesh.owner_before(member.mesh) && !member.mesh.owner_before(mesh) &&
           instance->transform.affine() == member.transform.affine() &&
           scene.filters_shadow_rays(*instance) == member.filtered;
  });
}

void Scene::make_static() {
  const SceneData& scene = read();
  const std::vector<bool> animated = animated_slots(scene);
  std::vector<std::uint32_t> slots;
  for (std::uint32_t slot = 0; slot < scene.instances.end(); ++slot) {
    check_interrupt(slot);
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible || animated[slot] || scene.meshes.users(instance->mesh) > 1) continue;
    const MeshData& mesh = scene.mesh_of(*instance);
    if (mesh.is_surface() && mesh.triangle_count() <= max_flattened_triangles) slots.push_back(slot);
  }
  auto group =
      slots.empty() ? nullptr : std::make_shared<const StaticGroup>(scene, slots, choose_ray_origin(scene).point);
  edit().static_group = std::move(group);
}

}  // namespace tessera
