// Adds one scene to another as an object.
#include <tessera/scene.h>

#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "scene/objects.h"

namespace tessera {
namespace {

InstancePart part_for(const Instance& instance, ObjectId object = {}) {
  return {object, instance.transform, instance.label, instance.visible};
}

LightPart part_for(const Light& light, ObjectId object = {}) {
  return {object, light.position, light.direction, light.intensity};
}

// Returns all of a model's rig bindings, relative to the model as a whole and to the list of `Scene::cameras`.
std::vector<RigBinding> flattened_rigs(const SceneData& model) {
  std::vector<RigBinding> all;
  if (model.rig) all.push_back(*model.rig);
  std::size_t first_camera = model.cameras.size();
  for (const ObjectId id : model.objects.ids()) {
    const ObjectData& inner = model.objects[id];
    for (const RigBinding& binding : inner.contents->rigs) {
      all.push_back(binding);
      all.back().root = inner.object.pose * binding.root;
      for (auto& [node, camera] : all.back().cameras) camera += first_camera;
    }
    first_camera += inner.cameras->size();
  }
  return all;
}

// Copies a model's items into a scene, and translates their handles. It takes only the meshes, materials and textures
// that an instance uses.
class ModelImporter {
 public:
  ModelImporter(const SceneData& model, SceneData& scene, ObjectContents& contents)
      : model_(model), scene_(scene), contents_(contents) {}

  void run(ObjectId id, const Object& object) {
    contents_.rigs = flattened_rigs(model_);
    for (const RigBinding& binding : contents_.rigs) {
      for (const RigBinding::DeformedMesh& item : binding.deformed) deformed_.insert(item.mesh);
    }
    for (const InstanceId instance : model_.instances.ids()) add(instance, id, object);
    for (const LightId light : model_.lights.ids()) add(light, id, object);
    for (RigBinding& binding : contents_.rigs) translate(binding);
  }

 private:
  template <class Id>
  using Translation = std::unordered_map<Id, Id>;

  void add(InstanceId from, ObjectId id, const Object& object) {
    const InstancePart part = part_for(model_.instances[from], id);
    Instance instance = placed(model_.instances[from], part, object);
    instance.mesh = imported(instance.mesh);
    instance.material = imported(instance.material);
    const InstanceId added = instances_[from] = contents_.instances.emplace_back(scene_.instances.add(instance));
    scene_.count_users(instance, 1);
    scene_.instance_parts.set(added, part);
  }

  void add(LightId from, ObjectId id, const Object& object) {
    const LightPart part = part_for(model_.lights[from], id);
    lights_[from] = contents_.lights.emplace_back(scene_.lights.add(placed(model_.lights[from], part, object)));
    scene_.light_parts.set(lights_[from], part);
  }

  MeshId imported(MeshId from) {
    MeshId& id = meshes_[from];
    if (id) return id;
    const auto mesh = [&] { return model_.meshes[from]; };
    id = deformed_.contains(from) ? scene_.meshes.add(mesh()) : scene_.meshes.import_from(model_.meshes, from, mesh);
    return contents_.meshes.emplace_back(id);
  }

  TextureId imported(TextureId from) {
    TextureId& id = textures_[from];
    if (id || !from) return id;
    id = scene_.textures.import_from(model_.textures, from, [&] { return model_.textures[from]; });
    return contents_.textures.emplace_back(id);
  }

  MaterialId imported(MaterialId from) {
    MaterialId& id = materials_[from];
    if (id || !from) return id;
    MaterialData data = model_.materials[from];
    for (const auto map : map_members) (data.material.*map).texture = imported((data.material.*map).texture);
    id = scene_.materials.import_from(model_.materials, from, [&] {
      scene_.count_users(data.material, 1);
      return std::move(data);
    });
    return contents_.materials.emplace_back(id);
  }

  // The handle of an item that was removed from the model becomes null, which a pose skips.
  void translate(RigBinding& binding) {
    for (RigBinding::Attachment& item : binding.attachments) item.instance = instances_[item.instance];
    for (auto& [node, light] : binding.lights) light = lights_[light];
    for (RigBinding::DeformedMesh& item : binding.deformed) {
      item.mesh = meshes_[item.mesh];
      for (InstanceId& instance : item.skinned_instances) instance = instances_[instance];
    }
  }

  const SceneData& model_;
  SceneData& scene_;
  ObjectContents& contents_;
  std::unordered_set<MeshId> deformed_;
  Translation<MeshId> meshes_;
  Translation<TextureId> textures_;
  Translation<MaterialId> materials_;
  Translation<InstanceId> instances_;
  Translation<LightId> lights_;
};

}  // namespace

ObjectId Scene::add(const Scene& model, const Object& object) {
  return translate_bad_alloc([&, source = model] {  // The copy stays as it is, even if `model` is this scene.
    const SceneData& from = source.read();
    check_pose(object.pose);
    for (const InstanceId id : source.instances()) check_pose(object.pose, part_for(from.instances[id]));
    for (const LightId id : source.lights()) check_pose(object.pose, part_for(from.lights[id]));

    const auto contents = std::make_shared<ObjectContents>();
    SceneData& data = edit();
    data.prepared = std::make_shared<SceneData::Prepared>();
    const ObjectId id =
        data.objects.add({object, contents, std::make_shared<std::vector<NamedCamera>>(source.cameras())});
    try {
      ModelImporter(from, data, *contents).run(id, object);
    } catch (const std::bad_alloc&) {
      remove(id);  // It takes along what has been added so far.
      throw;
    }
    return id;
  });
}

}  // namespace tessera
