#pragma once

#include <tessera/settings.h>

#include <optional>
#include <span>

#include "cull/cull_pass.h"
#include "cull/warp.h"

namespace tessera {

// Two-phase Hi-Z occlusion culling over the instance BVH. Phase one predicts the visible meshlets from the previous
// frame, and collects the rest as occludees. Each tile then tests the occludees against its real depth. Phase two culls
// those that showed against the depth of the whole frame, so a wrong prediction costs time but never a pixel.
//
// Use the culler inside an arena, in the order of its functions.
class Culler {
 public:
  Culler(const CullKernels& kernels, InstanceBvh& bvh) : kernels_(kernels), bvh_(bvh), warp_(kernels) {}

  // The meshlets that one phase draws, and what its tiles must do for the culler.
  struct Phase {
    std::span<const MeshletRange> meshlets;
    OcclusionFeedback feedback;
  };

  // Each phase fills the `draws` of its meshlets. The BVH must be up to date.
  Phase first_phase(const SceneData& scene, const Viewpoint& viewpoint, const View& view, Occlusion occlusion,
                    DrawTable& draws);
  Phase second_phase(const SceneData& scene, const Viewpoint& viewpoint, const View& view, DrawTable& draws);

  // For a pass over the tiles that takes no part in culling.
  [[nodiscard]] OcclusionFeedback no_feedback() { return {OcclusionFeedback::none, hiz_, occludees_}; }

  // Adds the counts of culling to `stats`, which must have the triangles drawn. `redrawn_tiles` needed the second
  // phase.
  void finish(const Viewpoint& viewpoint, const View& view, int redrawn_tiles, Stats& stats);

  // Writes this frame's warped depth, or zeros if it had none.
  void show_warp(const View& view, ImageView<float> image) const;

  void forget();

 private:
  OcclusionTest choose_test(const SceneData& scene, const Viewpoint& viewpoint, const View& view, Occlusion occlusion);
  [[nodiscard]] bool has_usable_history(const Viewpoint& viewpoint) const;
  float warp_depth(const SceneData& scene, const Viewpoint& viewpoint, const View& view);
  void update_pause(const View& view, double redrawn_fraction, const Stats& stats);

  const CullKernels& kernels_;
  InstanceBvh& bvh_;
  DepthWarp warp_;
  Occluders occluders_;
  Occludees occludees_;
  CullResult early_, late_;
  bool recording_ = false, culling_ = false, warped_ = false;

  std::optional<PreviousCullFrame> previous_;
  HiZBuffer hiz_;  // the past frame's, until this one's tiles are drawn

  int pause_frames_ = 0;       // frames to go without occlusion culling, because it did not pay
  int last_pause_frames_ = 0;  // the next is longer
  std::uint64_t last_culled_frame_triangles_ = 0;
};

}  // namespace tessera
