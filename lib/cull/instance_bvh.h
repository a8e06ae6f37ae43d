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

// A hierarchy of boxes over a scene's instances, kept in step with it at the cost of what has changed.
// Level 0 has the instances. Node i of any other level holds nodes 16 i to 16 i + 15 of the one below.
class InstanceBvh {
 public:
  struct Node {
    Bounds box;
    std::uint64_t instances = 0, triangles = 0;  // of visible instances
    SceneFeatures features{};                    // of visible instances
  };

  // For the slot of each instance that has moved, its earlier placement; or nothing, if it is gone.
  using Moves = std::unordered_map<std::uint32_t, std::optional<Transform>>;

  void update(const SceneData& scene);

  // Since the last call. With none, it changes nothing, so views of one scene can share the tree.
  Moves take_moves() { return moves_.empty() ? Moves{} : std::exchange(moves_, {}); }

  [[nodiscard]] int top() const { return static_cast<int>(levels_.size()) - 1; }  // at least 1
  [[nodiscard]] const Node& root() const { return levels_.back()[0]; }
  [[nodiscard]] const Node& node(int level, int index) const { return levels_[level][index]; }
  [[nodiscard]] std::span<const Node> children_of(int level, int index) const;
  [[nodiscard]] std::uint32_t slot_of(int leaf) const { return slots_[leaf]; }

  // The view, with a near depth that suits the instances in it if the camera has none.
  [[nodiscard]] View fit_view(const Viewpoint& viewpoint, int samples) const;

 private:
  // What was last seen in a slot.
  struct Record {
    InstanceId id;  // none unless it is visible
    std::uint32_t mesh_slot = 0, material_slot = 0;
    int leaf = 0;
    Transform placement = Transform::Identity();
  };

  std::vector<std::uint32_t> changed_slots(const SceneData& scene);
  void read_slot(const SceneData& scene, std::uint32_t slot);
  void refit(std::vector<int> changed);
  void rebuild();

  std::vector<std::vector<Node>> levels_{{}, {Node{}}};
  std::vector<std::uint32_t> slots_;  // of each leaf
  std::vector<Record> records_;       // of each slot
  Moves moves_;
  SeenEdits seen_instances_, seen_meshes_, seen_materials_;
  std::uint64_t version_ = 0;
  double extent_ = 0, rebuilt_extent_ = 0;  // the sum of the sizes of level 1: now, and when the leaves were sorted
};

// A box of the scene as floats, measured from `eye` and grown to cover their rounding.
Box seen_from(const Vec3& eye, const Bounds& box);

}  // namespace tessera
