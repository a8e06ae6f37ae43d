// Objects: models that are part of a scene. An instance or a light of an object has values in world space, which frames
// read, and in model space, from which the object's next pose starts. The functions here edit both together. They also
// serve instances and lights without an object, whose model space is the world.
#pragma once

#include <vector>

#include "scene/rig.h"
#include "scene/scene_data.h"

namespace tessera {

// What an object brought into its scene. The user may have removed any of it since.
struct ObjectContents {
  std::vector<InstanceId> instances;
  std::vector<LightId> lights;
  std::vector<MeshId> meshes;
  std::vector<MaterialId> materials;
  std::vector<TextureId> textures;
  std::vector<RigBinding> rigs;
};

// These return the world-space values of a part of `object`.
Instance placed(Instance instance, const InstancePart& part, const Object& object);
Light placed(Light light, const LightPart& part, const Object& object);

// Throws `ArgumentError` unless the pose is finite, and keeps a part finite.
void check_pose(const Transform& pose);
void check_pose(const Transform& pose, const InstancePart& part);
void check_pose(const Transform& pose, const LightPart& part);

// The user's edits. They throw `ArgumentError` for a stale handle.
void set_world_transform(SceneData& scene, InstanceId id, const Transform& transform);
void set_own_visibility(SceneData& scene, InstanceId id, bool visible);
void set_own_label(SceneData& scene, InstanceId id, std::uint32_t label);
void set_world_light(SceneData& scene, LightId id, const Light& light);

// An animation's edits. They ignore a stale handle, and a result that is not finite.
void set_model_transform(SceneData& scene, InstanceId id, const Transform& transform);
void set_model_pose(SceneData& scene, LightId id, const Transform& pose);

}  // namespace tessera
