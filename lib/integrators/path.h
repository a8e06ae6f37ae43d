#pragma once

#include <cstdint>

#include "core/batch.h"

namespace tessera {

// The maximum number of paths that one task traces for each pixel of its block.
constexpr int paths_per_task = max_samples;

struct PathTask {
  Point corner;      // The block's corner in the frame.
  int first, count;  // The range of sample indices that the task traces in each pixel.
  std::uint32_t seed;
};

// A queue of paths, as a structure of arrays.
struct PathStates {
  int count;
  PerSample<int> slot;  // The path's sample index within the task times `block_pixels`, plus its pixel.
  PerSample3 origin, direction;
  PerSample3 throughput;  // The factor on the radiance that the path finds.
  PerSample3 absorption;  // The absorption coefficient of the current medium.
  PerSample<float> pdf;   // The BSDF's pdf of `direction`, or 0 if light sampling cannot find that direction.
  // It is 1 while the path has interacted only with glass, and so can see the background.
  PerSample<int> sees_background;
};

struct PathScratch {
  PathStates active, hit;             // `hit` holds the paths that have hit a surface, in the order of the wavefront.
  PerSample<int> instance, triangle;  // The closest hits of the `active` paths.
};

}  // namespace tessera
