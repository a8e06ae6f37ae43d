#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "frame/pipeline.h"

namespace tessera {

// Draws independent frames at the same time, each with the pipeline of one worker. Use it inside an arena.
class ViewWorkers {
 public:
  struct Worker {
    Worker(const FrameKernels& kernels, Simd simd, int threads) : scenes(simd), pipeline(kernels, threads) {}

    SceneCache scenes;
    Pipeline pipeline;
  };

  ViewWorkers(const FrameKernels& kernels, Simd simd, int threads)
      : kernels_(kernels), simd_(simd), workers_(threads) {}

  // Returns whether frames of this size are quicker side by side than one after another.
  [[nodiscard]] bool suit(Size size) const;

  // Calls `draw` for each index below `count`. A pipeline has no history at the start of a call.
  void for_each(std::size_t count, Size size, const std::function<void(std::size_t, Worker&)>& draw);

  void drop_expired_scenes();

 private:
  Worker& worker(std::size_t index);

  const FrameKernels& kernels_;
  Simd simd_;
  std::vector<std::unique_ptr<Worker>> workers_;  // There is room for one on each thread.
};

}  // namespace tessera
