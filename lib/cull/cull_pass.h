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
struct PastFrame {
  Viewpoint viewpoint;
  View view;
  InstanceTree::Moves moves;  // since then
};

// What a survey leaves out, besides what is outside the view or faces away.
struct Sifting {
  enum Kind {
    nothing,
    behind_occluders,
    hidden_before,  // behind the occluders as the past frame saw it, or outside that frame
    far_or_small,
  };

  Kind kind = nothing;
  const Occluders* occluders = nullptr;
  const PastFrame* past = nullptr;
};

struct Findings {
  void add(const Findings& more);

  std::vector<ClusterRange> ranges;
  std::vector<Suspect> suspects;  // all that the sifting left out
  std::uint64_t instances_drawn = 0, instances_outside = 0;
  std::uint64_t clusters_met = 0, clusters_drawn = 0, clusters_outside = 0;
};

class Survey {
 public:
  // It fills `snapshot.draws` for the instances that it finds.
  Survey(const CullKernels& kernels, const SceneData& scene, const InstanceTree& tree, const Viewpoint& viewpoint,
         Snapshot& snapshot, Sifting sifting);

  // Goes through all that `parts` hold, which are in order and are not themselves tested. Call it inside an arena.
  Findings run(std::span<const Part> parts) const;

 private:
  // The space of some boxes.
  struct Space {
    Matrix<4> to_clip, to_past_clip;
    float least_nearness;  // for `far_or_small`
    bool is_cluster;
  };

  [[nodiscard]] Space world_space() const;
  [[nodiscard]] Space space_of(int draw) const;

  // Of the `candidates`, those that the sifting leaves out. If there are any, `screen` has their places.
  unsigned sift(const BoxArrays& boxes, unsigned candidates, const Space& space, ScreenBoxes& screen) const;
  [[nodiscard]] bool has_moved(int leaf) const;

  void open_group(const Part& group, const Space& world, std::vector<Part>& next, Findings& findings) const;
  void open_instance(int leaf, Findings& findings) const;
  bool sift_in_pieces(int leaf, const Draw& draw, Findings& findings) const;
  void sift_clusters(ClusterRange range, Findings& findings) const;

  const CullKernels& kernels_;
  const SceneData& scene_;
  const InstanceTree& tree_;
  const Viewpoint& viewpoint_;
  Snapshot& snapshot_;
  Sifting sifting_;
};

// Fills `snapshot.draws` for every visible instance, since rays can meet any.
void fill_all_draws(const SceneData& scene, const Viewpoint& viewpoint, Snapshot& snapshot);

}  // namespace tessera
