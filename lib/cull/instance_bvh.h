#pragma once

#include <tessera/geometry.h>

#include <cstdint>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "scene/features.h"
#include "scene/scene_data.h"
#include "scene/viewpoint.h"

namespace tessera {

// A 16-wide bounding volume hierarchy (BVH) over a scene's instances. An update refits only the nodes that have
// changed, and rebuilds the BVH if its quality has degraded.
//
// The layout is implicit. Level 0 has the instances, and node i of any other level is the parent of nodes 16 i to
// 16 i + 15 of the level below.
class InstanceBvh {
 public:
  struct Node {
    Bounds box;
    // The counts and the features cover visible instances only.
    std::uint64_t instances = 0, triangles = 0;
    SceneFeatures features{};
  };

  // Maps the slot of each instance that has moved to its earlier transform, or to nothing if the instance was removed
  // or hidden.
  using Moves = std::unordered_map<std::uint32_t, std::optional<Transform>>;

  void update(const SceneData& scene);

  // Returns the moves since the last call. If there are none, the call writes nothing, so that several views of one
  // scene can share the BVH.
  Moves take_moves() { return moves_.empty() ? Moves{} : std::exchange(moves_, {}); }

  [[nodiscard]] int top() const { return static_cast<int>(levels_.size()) - 1; }  // The root's level, at least 1.
  [[nodiscard]] const Node& root() const { return levels_.back()[0]; }
  [[nodiscard]] const Node& node(int level, int index) const { return levels_[level][index]; }
  [[nodiscard]] std::span<const Node> children_of(int level, int index) const;
  [[nodiscard]] std::uint32_t slot_of(int leaf) const { return slots_[leaf]; }

  // Returns the view. If a perspective camera has no near plane, the near plane is fitted to the instances in view.
  // `scene` must be that of the last update.
  [[nodiscard]] ViewConstants fit_view(const SceneData& scene, const Viewpoint& viewpoint, int samples) const;

 private:
  // The state of an instance slot at the last update.
  struct Record {
    InstanceId id;  // The id is null unless the instance is visible.
    std::uint32_t mesh_slot = 0, material_slot = 0;
    int leaf = 0;
    Transform placement = Transform::Identity();
  };

  std::vector<std::uint32_t> changed_slots(const SceneData& scene);
  void read_slot(const SceneData& scene, std::uint32_t slot);
  void refit(std::vector<int> changed);
  void rebuild();

  std::vector<std::vector<Node>> levels_{{}, {Node{}}};
  std::vector<std::uint32_t> slots_;  // The slot of each leaf.
  std::vector<Record> records_;       // The record of each slot.
  Moves moves_;
  SeenEdits seen_instances_, seen_meshes_, seen_materials_;
  std::uint64_t version_ = 0;
  // The BVH's cost metric, which is the sum of the extents of the boxes of level 1: now, and after the last rebuild.
  double extent_ = 0, rebuilt_extent_ = 0;
};

// Converts a box to camera-relative floats, and grows it to cover the rounding error.
Box seen_from(const Vec3& eye, const Bounds& box);

}  // namespace tessera
