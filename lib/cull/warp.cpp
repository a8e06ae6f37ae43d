#include "cull/warp.h"

#include <atomic>

#include "core/threads.h"

namespace tessera {

float DepthWarp::run(const MotionSources& sources) {
  warped_.resize(sources.present.size);
  moved_.resize(warped_.area() + max_lanes);
  for (int row = 0; row < warped_.size.height; ++row)
    kernels_.move_row(sources, row, &moved_[static_cast<std::size_t>(row) * warped_.size.width]);
  bounds_.build(moved_, warped_.size);

  std::atomic<int> holes = 0;
  parallel_for(divide_up(warped_.size.height, MotionBounds::square), [&](std::size_t row) {
    holes += kernels_.warp_row(moved_.data(), bounds_, static_cast<int>(row), warped_);
  });
  return static_cast<float>(holes) / static_cast<float>(warped_.area());
}

}  // namespace tessera
