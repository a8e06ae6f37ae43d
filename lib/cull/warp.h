#pragma once

#include <vector>

#include "cull/kernels.h"

namespace tessera {

// Reprojects the previous frame's Hi-Z buffer into the current view by backward warping. Use it inside an arena.
class DepthWarp {
 public:
  explicit DepthWarp(const CullKernels& kernels) : kernels_(kernels) {}

  // Returns the fraction of texels that are disoccluded, which means that no source lands on them.
  float run(const MotionSources& sources);

  [[nodiscard]] const HiZBuffer& warped() const { return warped_; }

 private:
  const CullKernels& kernels_;
  std::vector<MotionSample> motion_;
  MotionBounds bounds_;
  HiZBuffer warped_;
};

}  // namespace tessera
