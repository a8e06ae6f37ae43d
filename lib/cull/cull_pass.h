// One top-down traversal of the instance BVH and the instances' meshlets, which finds the meshlets to draw.
#pragma once

#include <tessera/frame.h>

#include <atomic>
#include <span>
#include <vector>

#include "cull/instance_bvh.h"
#include "cull/kernels.h"
#include "cull/occludees.h"
#include "cull/occluders.h"
#include "scene/meshlet_range.h"

namespace tessera {

// The state of the previous frame that culling needs.
struct PreviousCullFrame {
  Viewpoint viewpoint;
  ViewConstants view;
  Counts counts;
  InstanceBvh::Moves moves;  // The instances that have moved or were removed since that frame.
};

// The test that a cull pass applies after frustum culling and back-face culling.
struct OcclusionTest {
  enum Kind {
    nothing,
    // Rejects boxes that are behind the occluders in the current view.
    behind_occluders,
    // Rejects boxes that were behind the occluders, or off screen, in the previous view.
    occluded_in_previous_frame,
    // Rejects all but the likely occluders, which are near and large. This test needs no previous frame.
    far_or_small,
  };

  Kind kind = nothing;
  const Occluders* occluders = nullptr;
  const PreviousCullFrame* previous = nullptr;
};

struct CullResult {
  void add(const CullResult& more);

  std::vector<MeshletRange> ranges;
  std::vector<Occludee> occludees;  // Everything that the occlusion test rejected.
  std::uint64_t instances_drawn = 0, instances_outside = 0;
  std::uint64_t meshlets_tested = 0, meshlets_drawn = 0, meshlets_outside = 0;
};

class CullPass {
 public:
  // The pass fills the entries of `draws` for the instances that it reaches.
  CullPass(const CullKernels& kernels, const SceneData& scene, const InstanceBvh& bvh, const Viewpoint& viewpoint,
           const ViewConstants& view, OcclusionTest test, DrawTable& draws);

  // Culls the contents of `items`, which must be sorted. The nodes among them are not tested again, but the meshlets
  // are. Call this function inside an arena.
  CullResult run(std::span<const BvhItem> items) const;

 private:
  // The coordinate space of a batch of boxes: world space for BVH nodes, or object space for an instance's boxes.
  struct Space {
    Matrix<4> to_clip, to_previous_clip;
    float min_reversed_z;  // `far_or_small` rejects meshlets that lie entirely beyond this depth.
    bool is_meshlet;
  };

  // Calls `visit(input, next, result)` on all inputs in parallel, and merges what the calls add to `next` and `result`.
  template <class Item>
  void visit_all(const std::vector<Item>& inputs, std::size_t grain, std::vector<BvhItem>& next, CullResult& result,
                 const auto& visit) const;

  [[nodiscard]] Space world_space() const;
  [[nodiscard]] Space space_of(int draw) const;

  // Returns the `candidates` that the occlusion test rejects. If there are any, `screen` receives their bounds in the
  // current view.
  unsigned find_occluded(const BoxArrays& boxes, unsigned candidates, const Space& space, ScreenBoxes& screen) const;
  [[nodiscard]] bool has_moved(int leaf) const;

  void visit_node(const BvhItem& node, const Space& world, std::vector<BvhItem>& next, CullResult& result) const;
  void visit_instance(int leaf, CullResult& result) const;
  bool are_sub_boxes_occluded(int leaf, const Draw& draw, CullResult& result) const;
  void cull_meshlets(MeshletRange range, CullResult& result) const;

  const CullKernels& kernels_;
  const SceneData& scene_;
  const InstanceBvh& bvh_;
  const Viewpoint& viewpoint_;
  const ViewConstants& view_;
  OcclusionTest test_;
  DrawTable& draws_;
  mutable std::atomic<std::size_t> occludee_bytes_ = 0;
  mutable std::atomic<bool> is_full_ = false;  // True once the occludees have used up their memory.
};

}  // namespace tessera
