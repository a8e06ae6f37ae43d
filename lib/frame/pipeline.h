#pragma once

#include "cull/culler.h"
#include "frame/path_pass.h"
#include "frame/request.h"
#include "frame/tile_scheduler.h"
#include "passes/post_process.h"

namespace tessera {

// Plans a frame, runs its passes in order, and owns the memory that they keep from frame to frame.
class Pipeline {
 public:
  Pipeline(const FrameKernels& kernels, int threads)
      : kernels_(kernels),
        culler_(kernels.cull),
        scheduler_(threads),
        path_pass_(*kernels.path, scheduler_),
        post_process_(kernels.summed_area) {}

  // Call this inside an arena that has the pipeline's number of threads.
  Stats render(const Request& request);

  // The depth samples of the last frame that had a `TemporalContext`.
  [[nodiscard]] SparseDepth& sparse_depth() { return buffers_.sparse_depth; }

  void forget_history() { culler_.forget_history(); }

 private:
  // A frame while it is drawn.
  struct ActiveFrame {
    const Request& request;
    const Viewpoint& viewpoint;
    const FrameContext& context;
    Stats& stats;
    double tile_ms = 0;     // The time in passes whose tiles time their own stages.
    int redrawn_tiles = 0;  // The tiles that needed the second phase of occlusion culling.
  };

  FrameContext prepare(const Request& request, const Viewpoint& viewpoint, Stats& stats);
  void prepare_buffers(const FramePlan& plan, const SceneData& scene, const Viewpoint& viewpoint,
                       const ViewConstants& view);

  // The passes, in their order.
  void rasterize_tiles(ActiveFrame& frame);
  void trace_tiles(ActiveFrame& frame);
  void draw_transmission(ActiveFrame& frame);
  void post_process(ActiveFrame& frame);
  void encode_accumulated(ActiveFrame& frame);
  void finish(ActiveFrame& frame);

  // The steps of `rasterize_tiles` and `trace_tiles`.
  Culler::Phase cull_first_phase(ActiveFrame& frame);
  Culler::Phase cull_second_phase(ActiveFrame& frame);
  void bin_triangles(ActiveFrame& frame, std::span<const MeshletRange> meshlets);
  // Returns the meshlets that did not fit.
  std::vector<MeshletRange> bin_until_full(ActiveFrame& frame, std::span<const MeshletRange> meshlets);
  [[nodiscard]] TileScheduler::Tiles ordered_tiles(const ActiveFrame& frame) const;
  [[nodiscard]] TileScheduler::Tiles first_pass_tiles(const ActiveFrame& frame) const;
  TileScheduler::Tiles run_first_pass(ActiveFrame& frame, const OcclusionFeedback& feedback,
                                      TileScheduler::Tiles tiles);
  TileScheduler::Tiles run_tiles(ActiveFrame& frame, FrameKernels::TileKernel kernel, const OcclusionFeedback& feedback,
                                 TileScheduler::Tiles tiles);
  TileScheduler::Tiles draw_tiles(ActiveFrame& frame, const OcclusionFeedback& feedback, TileScheduler::Tiles tiles);

  const FrameKernels& kernels_;
  Culler culler_;
  TileScheduler scheduler_;
  PathPass path_pass_;
  PostProcessPass post_process_;
  FrameBuffers buffers_;
};

}  // namespace tessera
