// What shows behind the scene: the shadows on the ground, and the environment.
#pragma once

#include <cstddef>

#include "frame/job.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// The samples of a pixel share the directions of the ground's sky among them.
struct EnvironmentStratum {
  std::size_t first, step;
};

// The share of its light that the scene keeps from the ground, where rays meet that; else 0.
Float ground_shadow(const FrameJob& job, const Rays& rays, Mask active, EnvironmentStratum share, Stats& stats);

// Puts it behind a block.
void add_background(const FrameJob& job, const VisibilityBuffer& visibility, int block, BlockSums& sums, Stats& stats);

TESSERA_SIMD_END
