// One pass down the instance tree and on through the clusters, which finds those to draw.
#pragma once

#include <tessera/frame.h>

#include <span>
#include <vector>

#include "cull/instance_bvh.h"
#include "cull/kernels.h"
#include "cull/occludees.h"
#include "cull/occluders.h"
#include "scene/meshlet_range.h"

namespace tessera {

// The frame before, as far as culling needs it.
struct PreviousCullFrame {
  Viewpoint viewpoint;
  View view;
  Counts counts;
  InstanceBvh::Moves moves;  // since then
};

// What a survey leaves out, besides what is outside the view or faces away.
struct OcclusionTest {
  enum Kind {
    nothing,
    behind_occluders,
    occluded_in_previous_frame,  // behind the occluders as the past frame saw it, or outside that frame
    far_or_small,
  };

  Kind kind = nothing;
  const Occluders* occluders = nullptr;
  const PreviousCullFrame* previous = nullptr;
};

struct CullResult {
  void add(const CullResult& more);

  std::vector<MeshletRange> ranges;
  std::vector<Occludee> occludees;  // all that the sifting left out
  std::uint64_t instances_drawn = 0, instances_outside = 0;
  std::uint64_t meshlets_tested = 0, meshlets_drawn = 0, meshlets_outside = 0;
};

class CullPass {
 public:
  // The pass fills the `draws` of the instances that it reaches.
  CullPass(const CullKernels& kernels, const SceneData& scene, const InstanceBvh& bvh, const Viewpoint& viewpoint,
           const View& view, OcclusionTest test, DrawTable& draws);

  // Goes through all that `items` hold, which are in order and are not themselves tested. Call it inside an arena.
  CullResult run(std::span<const BvhItem> items) const;

 private:
  // The space of some boxes.
  struct Space {
    Matrix<4> to_clip, to_previous_clip;
    float min_reversed_z;  // for `far_or_small`
    bool is_meshlet;
  };

  [[nodiscard]] Space world_space() const;
  [[nodiscard]] Space space_of(int draw) const;

  // Of the `candidates`, those that the sifting leaves out. If there are any, `screen` has their places.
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
  const View& view_;
  OcclusionTest test_;
  DrawTable& draws_;
};

}  // namespace tessera
