#pragma once

#include "core/lanes.simd.h"
#include "core/stopwatch.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"

TESSERA_SIMD_BEGIN

// Traces and shades only the pixels of a tile that selective sampling picks, and writes the colours of all.
void sample_tile(const FrameJob& job, Point corner, ThreadScratch& scratch, Stopwatch& watch);

TESSERA_SIMD_END
