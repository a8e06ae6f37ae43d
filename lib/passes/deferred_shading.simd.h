// From what is visible to pixels.
#pragma once

#include "core/lanes.simd.h"
#include "core/stopwatch.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"

TESSERA_SIMD_BEGIN

// Gives a collected wave its radiance, traced light and all.
void shade(const FrameJob& job, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch);

// Every pixel of the worker's visibility tile. With selective sampling only some get their own traced light, and with
// reuse only some are shaded.
void shade_tile(const FrameJob& job, ThreadScratch& scratch, Stopwatch& watch);

TESSERA_SIMD_END
