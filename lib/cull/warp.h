#pragma once

#include <vector>

#include "cull/kernels.h"

namespace tessera {

// Moves a frame's depth to where it will be in the next. Use it inside an arena.
class DepthWarp {
 public:
  explicit DepthWarp(const CullKernels& kernels) : kernels_(kernels) {}

  // Says which share of the patches no sample lands on.
  float run(const MotionSources& sources);

  [[nodiscard]] const HiZBuffer& warped() const { return warped_; }

 private:
  const CullKernels& kernels_;
  std::vector<MotionSample> motion_;
  MotionBounds bounds_;
  HiZBuffer warped_;
};

}  // namespace tessera
