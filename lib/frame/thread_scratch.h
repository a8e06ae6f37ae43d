#pragma once

#include <tessera/frame.h>

#include <memory>
#include <vector>

#include "frame/frame_plan.h"
#include "integrators/path/states.h"
#include "interleaved/reconstruction.h"
#include "passes/pass_scratch.h"
#include "raster/bins.h"

namespace tessera {

// One thread's working memory, which is kept from frame to frame. A tile passes through it from top to bottom.
struct ThreadScratch {
  // Allocates what the passes of a plan need. The memory of a pass that no frame has run stays empty.
  void reserve(const FramePlan& plan);

  Bins bins;
  Bins kept_bins;                // When the bins are full, their visible triangles are copied here.
  std::size_t bin_capacity = 0;  // The bytes at which `bins` are full.
  DrawOrder order;
  VisibilityBuffer visibility{};
  std::vector<Wavefront> wavefronts;
  ShaderScratch shader;

  std::unique_ptr<ReconstructionScratch> reconstruction;
  std::vector<VisibilityBuffer> peeled_layers;
  std::vector<VisibilityBuffer> peeling_cursors;  // For `MixedVisibility`.
  std::vector<LayeredBlock> layered_blocks;
  std::unique_ptr<SelectiveScratch> selective;
  std::vector<ReprojectedSamples> reprojected;
  std::unique_ptr<PathScratch> paths;

  // This thread's part of the frame's counts, and the times of the tasks that it timed.
  Stats stats;
};

// Returns the number of wavefronts that are shaded together.
inline int wavefront_count(const FramePlan& plan) {
  return plan.selective && plan.color == ColorPass::deferred ? blocks_per_tile : 1;
}

}  // namespace tessera
