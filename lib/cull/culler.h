#pragma once

#include <tessera/settings.h>

#include <optional>
#include <span>

#include "cull/cull_pass.h"
#include "cull/warp.h"

namespace tessera {

// Decides, frame by frame, which clusters the rasterizer draws. Use it inside an arena, in the order of its functions.
class Culler {
 public:
  Culler(const CullKernels& kernels, InstanceBvh& bvh) : kernels_(kernels), bvh_(bvh), warp_(kernels) {}

  // What is predicted to show. The tree must be up to date, and the snapshot have its view.
  std::span<const MeshletRange> early(const SceneData& scene, const Viewpoint& viewpoint, Occlusion occlusion,
                                      Snapshot& snapshot);

  // If not null, each tile must write its patches here, and then ask the suspects.
  [[nodiscard]] HiZBuffer* depth() { return recording_ ? &depth_ : nullptr; }
  [[nodiscard]] Occludees& occludees() { return occludees_; }

  // What was left out, but may show in front of the real depth.
  std::span<const MeshletRange> late(const SceneData& scene, const Viewpoint& viewpoint, Snapshot& snapshot);

  // `stats` has the triangles drawn. `redrawn` is the share of the tiles that waited for late clusters.
  void finish(const Viewpoint& viewpoint, const View& view, double redrawn, Stats& stats);

  // Writes this frame's warped depth, or zeros if it had none.
  void show_warp(const View& view, ImageView<float> picture) const;

  void forget();

 private:
  OcclusionTest choose_test(const SceneData& scene, const Viewpoint& viewpoint, const View& view, Occlusion occlusion);
  [[nodiscard]] bool has_usable_history(const Viewpoint& viewpoint) const;
  float warp_depth(const SceneData& scene, const Viewpoint& viewpoint, const View& view);
  void judge(const View& view, double redrawn, const Stats& stats);

  const CullKernels& kernels_;
  InstanceBvh& bvh_;
  DepthWarp warp_;
  Occluders occluders_;
  Occludees occludees_;
  CullResult early_, late_;
  bool recording_ = false, sifting_ = false, warped_ = false;

  std::optional<PreviousCullFrame> previous_;
  HiZBuffer depth_;  // the past frame's, until this one's tiles are drawn

  int rest_ = 0;       // frames to go without occlusion culling, because it did not pay
  int last_rest_ = 0;  // the next is longer
  std::uint64_t judged_triangles_ = 0;
};

}  // namespace tessera
