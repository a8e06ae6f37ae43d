// From what is visible to pixels.
#pragma once

#include "core/lanes.simd.h"
#include "core/stopwatch.h"
#include "render/job.h"
#include "render/worker.h"

TESSERA_SIMD_BEGIN

// Gives a collected wave its radiance, traced light and all.
void shade(const FrameJob& job, Wave& wave, Worker& worker, Stopwatch& watch);

// Every pixel of the worker's visibility tile, one block after the other.
void shade_tile(const FrameJob& job, Worker& worker, Stopwatch& watch);

// Every pixel's surface, but only some of their traced light.
void shade_tile_with_sparse_light(const FrameJob& job, Worker& worker, Stopwatch& watch);

TESSERA_SIMD_END
