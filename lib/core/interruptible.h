// Serial loops and sorting that a deadline or a cancellation can end.
#pragma once

#include <algorithm>
#include <cstddef>

#include "core/interrupt.h"

namespace tessera {

// Calls `body` for each index in order. The checks lie outside the inner loop, so that it can still be vectorized.
void interruptible_for(std::size_t count, const auto& body) {
  constexpr std::size_t block = 1 << 14;
  for (std::size_t begin = 0; begin < count; begin += block) {
    if (begin > 0) check_interrupt();
    for (std::size_t i = begin, end = std::min(begin + block, count); i < end; ++i) body(i);
  }
}

// Sorts `values` by `key`. After an interrupt, the range may have lost values.
void interruptible_sort(auto&& values, const auto& key) {
  std::size_t comparisons = 0;
  std::ranges::sort(values, [&](const auto& a, const auto& b) {
    check_interrupt(comparisons++);
    return key(a) < key(b);
  });
}

}  // namespace tessera
