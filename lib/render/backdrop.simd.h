// What shows behind the scene: the shadows on the ground, and the environment.
#pragma once

#include <optional>

#include "render/job.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// The share of its light that the scene keeps from the ground, where rays meet that; else 0.
// A path gives the number of its `sample`, and each of those tries a few of the sky's directions.
Float ground_shadow(const FrameJob& job, const Rays& rays, Mask active, std::optional<int> sample, Stats& stats);

// Puts it behind the block at `corner`.
void add_backdrop(const FrameJob& job, Point corner, BlockSums& sums, Stats& stats);

TESSERA_SIMD_END
