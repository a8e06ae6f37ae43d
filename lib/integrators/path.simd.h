#pragma once

#include "core/lanes.simd.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"

TESSERA_SIMD_BEGIN

// Adds some paths to each pixel of a block. The job's canvas holds the mean of all so far.
void trace_paths(const FrameJob& job, const PathTask& task, ThreadScratch& scratch);

TESSERA_SIMD_END
