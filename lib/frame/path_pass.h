#pragma once

#include "frame/request.h"
#include "frame/tile_scheduler.h"

namespace tessera {

// The colour pass of `Mode::path`: it learns where the light comes from, traces the samples, and denoises them.
class PathPass {
 public:
  PathPass(const PathKernels& kernels, TileScheduler& scheduler) : kernels_(kernels), scheduler_(scheduler) {}

  void run(const Request& request, const FrameContext& frame, Stats& stats);

 private:
  void learn_lights(const Request& request, const FrameContext& frame);
  // Returns the most samples that any pixel has afterwards.
  int add_samples(const Request& request, const FrameContext& frame);
  void denoise(const FrameContext& frame);

  const PathKernels& kernels_;
  TileScheduler& scheduler_;
  Buffer<float> filter_memory_;
};

}  // namespace tessera
