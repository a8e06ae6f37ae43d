#pragma once

#include <cstdint>

#include "core/batch.h"

namespace tessera {

// A task follows this many paths for each pixel of a block, side by side.
constexpr int paths_per_round = max_samples;

struct PathTask {
  Point corner;      // of the block
  int first, count;  // of each pixel's paths
  std::uint32_t seed;
};

struct PathStates {
  int count;
  PerSample<int> slot;  // its number in the round times `block_pixels`, plus its pixel
  PerSample3 origin, direction;
  PerSample3 throughput;           // on the light that it finds
  PerSample3 absorption;           // of what it travels through
  PerSample<float> pdf;            // of its direction; 0 if aiming at a light cannot have found that too
  PerSample<int> sees_background;  // 1 while it has only gone through glass, and so can see the background
};

struct PathScratch {
  PathStates active, hit;             // the second are those that have hit something, in the order of their wave
  PerSample<int> instance, triangle;  // that the flying ones hit
};

}  // namespace tessera
