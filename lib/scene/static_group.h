#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "scene/bvh_cache.h"
#include "scene/scene_data.h"

namespace tessera {

// The instances that `Scene::make_static` has found. The ray tracer flattens them into one BVH, which makes rays
// faster, especially where meshes overlap. That BVH is never rebuilt: a scene in which a member has changed traces all
// of them as ordinary instances.
class StaticGroup {
 public:
  struct Member {
    std::uint32_t slot;
    std::weak_ptr<const MeshData> mesh;
    Transform transform;
    bool filtered;
  };

  // `slots` must be those of visible instances, in increasing order.
  StaticGroup(const SceneData& scene, std::span<const std::uint32_t> slots, Vec3 ray_origin);

  // Returns whether every member is in the scene, visible, and has its first mesh and transform.
  [[nodiscard]] bool is_intact_in(const SceneData& scene) const;

  std::vector<Member> members;
  Vec3 origin;  // The origin of the BVH's coordinates.
  BvhCache bvh;
};

}  // namespace tessera
