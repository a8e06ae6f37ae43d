// Predicts the speedup on many threads from task times that were measured on one thread.
#pragma once

#include <algorithm>
#include <vector>

#include "core/threads.h"

namespace tessera::gaps {

struct ThreadScaling {
  [[nodiscard]] double serial_ms() const {
    double ms = total_ms;
    for (const LoopTimes& loop : loops) ms -= loop.total_ms;
    return ms;
  }

  [[nodiscard]] double longest_task_ms() const {
    return loops.empty() ? 0 : std::ranges::max(loops, {}, &LoopTimes::longest_ms).longest_ms;
  }

  // Graham's bound: in the worst case, each loop's longest task starts when the others end. The bound ignores memory
  // bandwidth and the latency of waking threads.
  [[nodiscard]] double speedup(int threads) const {
    double ms = serial_ms();
    for (const LoopTimes& loop : loops) ms += (loop.total_ms - loop.longest_ms) / threads + loop.longest_ms;
    return total_ms / ms;
  }

  double total_ms;
  std::vector<LoopTimes> loops;
};

}  // namespace tessera::gaps
