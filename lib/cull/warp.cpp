#include "cull/warp.h"

#include <atomic>

#include "core/threads.h"

namespace tessera {

float DepthWarp::run(const MotionSources& sources) {
  warped_.resize(sources.current.size);
  motion_.resize(warped_.area() + max_lanes);
  for (int row = 0; row < warped_.size.height; ++row)
    kernels_.compute_motion_row(sources, row, &motion_[static_cast<std::size_t>(row) * warped_.size.width]);
  bounds_.build(motion_, warped_.size);

  std::atomic<int> disoccluded = 0;
  parallel_for(divide_up(warped_.size.height, MotionBounds::square), [&](std::size_t row) {
    disoccluded += kernels_.warp_row(motion_.data(), bounds_, static_cast<int>(row), warped_);
  });
  return static_cast<float>(disoccluded) / static_cast<float>(warped_.area());
}

}  // namespace tessera
