// How work that was timed on one thread would spread over many.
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

  // Graham's bound: at the worst, each loop's longest task starts when the others end. Memory and waking cost nothing.
  [[nodiscard]] double speedup(int threads) const {
    double ms = serial_ms();
    for (const LoopTimes& loop : loops) ms += (loop.total_ms - loop.longest_ms) / threads + loop.longest_ms;
    return total_ms / ms;
  }

  double total_ms;
  std::vector<LoopTimes> loops;
};

}  // namespace tessera::gaps
