#pragma once

#include <span>
#include <vector>

#include "frame/frame_context.h"
#include "frame/thread_scratch.h"

namespace tessera {

// The vector code of `Mode::path`. Its task is a block, because a tile of paths would be too coarse to balance the
// threads.
struct PathKernels {
  // The pilot pass.
  std::vector<Emitter> (*find_emitters)(const DrawTable& draws, std::span<const int> instances);
  std::vector<SurfacePoint> (*trace_pilot)(const FrameContext& frame, int first, ThreadScratch& scratch);
  void (*probe_region)(const FrameContext& frame, int region, std::span<LightProbe> tiles, std::span<LightProbe> groups,
                       ThreadScratch& scratch);

  void (*trace_block)(const FrameContext& frame, const PathTask& task, ThreadScratch& scratch);
  void (*copy_for_denoising)(const FrameContext& frame, Point corner);
  void (*filter)(NoisyFrame& frame, NoisyFrame::Plane color, Buffer<float>& memory);
  // Writes the block's images, or leaves its colour in the accumulation buffer.
  void (*develop_block)(const FrameContext& frame, Point corner);
};

}  // namespace tessera
