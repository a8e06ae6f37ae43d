#include "scene/objects.h"

#include <algorithm>
#include <iterator>

#include "core/interrupt.h"

namespace tessera {
namespace {

constexpr const char* pose_overflows = "an object's pose is so large that a part of the model is not finite";

// Changes the model-space values of an instance or a light, if it has an object.
template <class Id, class Part>
void edit_part(SideTable<Id, Part>& parts, Id id, const auto& change) {
  if (const Part* found = parts.find(id)) {
    Part part = *found;
    change(part);
    parts.set(id, part);
  }
}

// Calls `visit` with the handle and the model-space values of each of `ids` that is still in `table`.
void for_each_part(const auto& ids, const auto& table, const auto& parts, const auto& visit) {
  for (const auto id : ids) {
    if (table.contains(id)) visit(id, *parts.find(id));
  }
}

}  // namespace

Instance placed(Instance instance, const InstancePart& part, const Object& object) {
  instance.transform = object.pose * part.transform;
  instance.label = object.label.value_or(part.label);
  instance.visible = object.visible && part.visible;
  return instance;
}

Light placed(Light light, const LightPart& part, const Object& object) {
  const Vec3 direction = object.pose.linear() * part.direction;
  light.position = object.pose * part.position;
  light.direction = direction.isZero(0) ? part.direction : direction;
  light.intensity = object.visible ? part.intensity : 0;
  return light;
}

void check_pose(const Transform& pose) { require(pose.affine().allFinite(), "an object's pose must be finite"); }

void check_pose(const Transform& pose, const InstancePart& part) {
  require((pose * part.transform).affine().allFinite(), pose_overflows);
}

void check_pose(const Transform& pose, const LightPart& part) {
  require((pose * part.position).allFinite() && (pose.linear() * part.direction).allFinite(), pose_overflows);
}

// ---- Edits of one part

// A pose without an inverse gives no model-space values, so the part keeps those that it has.
void set_world_transform(SceneData& scene, InstanceId id, const Transform& transform) {
  scene.instances.edit(id).transform = transform;
  edit_part(scene.instance_parts, id, [&](InstancePart& part) {
    const Transform in_model = scene.objects[part.object].object.pose.inverse() * transform;
    if (in_model.affine().allFinite()) part.transform = in_model;
  });
}

void set_own_visibility(SceneData& scene, InstanceId id, bool visible) {
  Instance& instance = scene.instances.edit(id);
  instance.visible = visible;
  edit_part(scene.instance_parts, id, [&](InstancePart& part) {
    part.visible = visible;
    instance.visible = visible && scene.objects[part.object].object.visible;
  });
}

void set_own_label(SceneData& scene, InstanceId id, std::uint32_t label) {
  scene.instances.edit(id).label = label;
  edit_part(scene.instance_parts, id, [&](InstancePart& part) { part.label = label; });
}

void set_world_light(SceneData& scene, LightId id, const Light& light) {
  Light& stored = scene.lights.edit(id);
  edit_part(scene.light_parts, id, [&](LightPart& part) {
    const Object& object = scene.objects[part.object].object;
    const Transform to_model = object.pose.inverse();
    const Vec3 position = to_model * light.position, direction = to_model.linear() * light.direction;
    if (position.allFinite()) part.position = position;
    if (!direction.allFinite() || direction.isZero(0)) {
      if (part.direction.isZero(0)) part.direction = light.direction;
    } else {
      part.direction = direction;
    }
    if (light.intensity != stored.intensity) part.intensity = light.intensity;
  });
  stored = light;
  const LightPart* part = scene.light_parts.find(id);
  if (part != nullptr && !scene.objects[part->object].object.visible) stored.intensity = 0;
}

void set_model_transform(SceneData& scene, InstanceId id, const Transform& transform) {
  check_interrupt(id.number());
  if (!scene.instances.contains(id)) return;
  const InstancePart* found = scene.instance_parts.find(id);
  const Transform in_world = found != nullptr ? scene.objects[found->object].object.pose * transform : transform;
  if (!in_world.affine().allFinite()) return;
  scene.instances.edit(id).transform = in_world;
  edit_part(scene.instance_parts, id, [&](InstancePart& part) { part.transform = transform; });
}

void set_model_pose(SceneData& scene, LightId id, const Transform& pose) {
  if (!scene.lights.contains(id)) return;
  const LightPart* found = scene.light_parts.find(id);
  LightPart part = found != nullptr ? *found : LightPart{.intensity = scene.lights[id].intensity};
  part.position = pose.translation();
  if (!pose.linear().col(2).isZero(0)) part.direction = -pose.linear().col(2);
  const Light light = placed(scene.lights[id], part, part.object ? scene.objects[part.object].object : Object());
  if (!light.position.allFinite() || !light.direction.allFinite()) return;
  scene.lights.edit(id) = light;
  if (part.object) scene.light_parts.set(id, part);
}

// ---- Whole objects

Object Scene::get(ObjectId id) const { return read().objects[id].object; }
ObjectId Scene::object_id(std::uint32_t number) const { return read().objects.numbered(number); }
std::vector<ObjectId> Scene::objects() const { return read().objects.ids(); }

ObjectId Scene::object_of(InstanceId id) const {
  std::ignore = read().instances[id];
  const InstancePart* part = read().instance_parts.find(id);
  return part != nullptr ? part->object : ObjectId();
}

std::vector<InstanceId> Scene::instances(ObjectId id) const {
  std::vector<InstanceId> all;
  std::ranges::copy_if(read().objects[id].contents->instances, std::back_inserter(all),
                       [&](InstanceId instance) { return read().instances.contains(instance); });
  return all;
}

// Only the values that differ are applied, so that a move keeps the label that the user gave to one instance.
void Scene::replace(ObjectId id, const Object& object) {
  const ObjectData old = read().objects[id];
  const ObjectContents& contents = *old.contents;
  const auto check_part = [&](auto /*id*/, const auto& part) { check_pose(object.pose, part); };
  check_pose(object.pose);
  for_each_part(contents.instances, read().instances, read().instance_parts, check_part);
  for_each_part(contents.lights, read().lights, read().light_parts, check_part);

  translate_bad_alloc([&] {
    SceneData& data = edit();
    data.objects.edit(id).object = object;
    const bool moves = object.pose.affine() != old.object.pose.affine();
    for_each_part(contents.instances, data.instances, data.instance_parts,
                  [&](InstanceId member, const InstancePart& part) {
                    const Instance next = placed({}, part, object);
                    if (moves) data.instances.edit(member).transform = next.transform;
                    if (object.label != old.object.label) data.instances.edit(member).label = next.label;
                    if (object.visible != old.object.visible) data.instances.edit(member).visible = next.visible;
                  });
    if (!moves && object.visible == old.object.visible) return;
    for_each_part(contents.lights, data.lights, data.light_parts, [&](LightId member, const LightPart& part) {
      data.lights.edit(member) = placed(data.lights[member], part, object);
    });
  });
}

void Scene::remove(ObjectId id) {
  const std::shared_ptr<const ObjectContents> contents = read().objects[id].contents;
  const auto remove_unused = [&](const auto& ids, const auto& table) {
    for (const auto item : ids) {
      if (table.contains(item) && table.users(item) == 0) this->remove(item);
    }
  };
  translate_bad_alloc([&] {
    SceneData& data = edit();
    remove_unused(contents->instances, data.instances);
    remove_unused(contents->lights, data.lights);
    remove_unused(contents->meshes, data.meshes);
    remove_unused(contents->materials, data.materials);
    remove_unused(contents->textures, data.textures);
    data.objects.remove(id);
  });
}

}  // namespace tessera
