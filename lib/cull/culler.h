#pragma once

#include <tessera/settings.h>

#include <optional>
#include <span>

#include "cull/cull_pass.h"
#include "cull/warp.h"

namespace tessera {

// Two-phase Hi-Z occlusion culling over the instance BVH. Phase one predicts the visible meshlets from the previous
// frame, and collects the rest as occludees. Each tile then tests the occludees against its real depth. Phase two takes
// the occludees that may be visible, and culls their contents against the depth of the whole frame. A wrong prediction
// therefore costs time but never a pixel.
//
// Use the culler inside an arena. In each frame, call `first_phase`, then `second_phase` if a tile needs it, and then
// `finish`.
class Culler {
 public:
  explicit Culler(const CullKernels& kernels) : kernels_(kernels), warp_(kernels) {}

  // The meshlets that one phase draws, and what its tiles must do for the culler.
  struct Phase {
    std::span<const MeshletRange> meshlets;
    OcclusionFeedback feedback;
  };

  // Each phase fills the `draws` of its meshlets. The BVH must be up to date.
  Phase first_phase(const SceneData& scene, InstanceBvh& bvh, const Viewpoint& viewpoint, const ViewConstants& view,
                    Occlusion occlusion, DrawTable& draws);
  Phase second_phase(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view, DrawTable& draws);

  // Returns the feedback for a pass over the tiles that takes no part in culling.
  [[nodiscard]] OcclusionFeedback no_feedback() { return {OcclusionFeedback::none, hiz_, occludees_}; }

  // Writes the culling counts to `stats`, which must already have `triangles_drawn`. `redrawn_tiles` is the number of
  // tiles that needed the second phase.
  void finish(const Viewpoint& viewpoint, const ViewConstants& view, int redrawn_tiles, Stats& stats);

  // Writes this frame's warped depth, or zeros if the depth was not warped.
  void write_warped_depth(const ViewConstants& view, ImageView<float> image) const;

  // Discards the previous frame, and ends any pause.
  void forget_history();

 private:
  OcclusionTest choose_test(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view,
                            Occlusion occlusion);
  [[nodiscard]] bool has_usable_history(const Viewpoint& viewpoint) const;
  float warp_depth(const SceneData& scene, const Viewpoint& viewpoint, const ViewConstants& view);
  void update_pause(const ViewConstants& view, double redrawn_fraction, const Stats& stats);

  const CullKernels& kernels_;
  const InstanceBvh* bvh_ = nullptr;                 // That of the current frame.
  std::weak_ptr<const SceneData::Lineage> lineage_;  // The history is that of this scene and its copies.
  DepthWarp warp_;
  Occluders occluders_;
  Occludees occludees_;
  // The results of phase one and phase two.
  CullResult early_, late_;
  // Whether this frame writes the Hi-Z buffer, uses occlusion culling, and has warped the previous depth.
  bool recording_ = false, culling_ = false, warped_ = false;

  std::optional<PreviousCullFrame> previous_;
  HiZBuffer hiz_;  // The buffer holds the previous frame's depth until this frame's tiles are drawn.

  int pause_frames_ = 0;       // The frames left without occlusion culling, after it cost more than it saved.
  int last_pause_frames_ = 0;  // The length of the last pause. Consecutive pauses double in length.
  std::uint64_t last_culled_frame_triangles_ = 0;
};

}  // namespace tessera
