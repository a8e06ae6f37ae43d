#include "edited_scene.h"

namespace tessera::python {
namespace {

// The library refuses to remove an item that is in use, or that is already gone.
bool remove_if_unused(Scene& scene, auto id) {
  try {
    scene.remove(id);
    return true;
  } catch (const ArgumentError&) {
    return false;
  }
}

bool has_texture(const Scene& scene, TextureId id) { return std::ranges::count(scene.textures(), id) > 0; }

}  // namespace

Material EditedScene::import_material(nb::handle value) {
  return read_material(value, [this](const TextureValue& texture) {
    if (has_texture(scene, texture.id)) return texture.id;
    TextureId& id = imported_[texture.id];
    if (!has_texture(scene, id)) id = scene.add(texture.home.get(texture.id));
    return id;
  });
}

ObjectId EditedScene::add(const Scene& model, const Object& object) {
  unshared_.clear();
  return scene.add(model, object);
}

void EditedScene::set_material(std::span<const InstanceId> instances, nb::handle value) {
  const Material material = import_material(value);
  std::set<MaterialId> replaced;
  for (const InstanceId id : instances) replaced.insert(scene.get(id).material);
  if (instances.empty()) return;
  const MaterialId added = scene.add(material);
  for (const InstanceId id : instances) {
    Instance instance = scene.get(id);
    instance.material = added;
    scene.replace(id, instance);
  }
  for (const MaterialId id : replaced) release(id);
}

void EditedScene::set_vertices(InstanceId id, std::span<const float> positions, std::span<const float> normals,
                               std::span<const float> tangents) {
  edit_own_mesh(id, [&](Scene& owner, MeshId mesh) { owner.set_vertices(mesh, positions, normals, tangents); });
}

void EditedScene::smooth_normals(InstanceId id, double crease_angle) {
  edit_own_mesh(id, [&](Scene& owner, MeshId mesh) { owner.smooth_normals(mesh, crease_angle); });
}

void EditedScene::edit_own_mesh(InstanceId id, const std::function<void(Scene&, MeshId)>& edit) {
  Instance instance = scene.get(id);
  const auto shares_it = [&](InstanceId other) { return other != id && scene.get(other).mesh == instance.mesh; };
  if (unshared_.contains(instance.mesh) || std::ranges::none_of(scene.instances(), shares_it)) {
    edit(scene, instance.mesh);
  } else {
    // A mesh that is edited in a copy of the scene comes back as a new one, and keeps its smoothing.
    Scene model = scene;
    edit(model, instance.mesh);
    for (const InstanceId other : model.instances()) {
      if (other != id) model.remove(other);
    }
    const ObjectId carrier = scene.add(model);
    instance.mesh = scene.get(scene.instances(carrier).front()).mesh;
    scene.replace(id, instance);
    scene.remove(carrier);
  }
  unshared_.insert(instance.mesh);
}

void EditedScene::remove(InstanceId id) {
  const Instance instance = scene.get(id);
  scene.remove(id);
  release(instance);
}

void EditedScene::remove(ObjectId id) {
  for (const InstanceId instance : scene.instances(id)) remove(instance);
  scene.remove(id);
}

void EditedScene::release(const Instance& instance) {
  if (remove_if_unused(scene, instance.mesh)) unshared_.erase(instance.mesh);
  release(instance.material);
}

void EditedScene::release(MaterialId id) {
  if (!id) return;
  const std::vector<TextureId> textures = textures_of(scene.get(id));
  if (!remove_if_unused(scene, id)) return;
  for (const TextureId texture : textures) {
    if (remove_if_unused(scene, texture)) std::erase_if(imported_, [&](auto item) { return item.second == texture; });
  }
}

}  // namespace tessera::python
