#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Reverse reprojection of a collected block. It always records each sample's instance and depth. With `needs_history`,
// it also finds the samples that were visible in the previous frame and that no change can have affected, and fetches
// their light.
void reproject(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility, int block,
               bool needs_history, const Wavefront& wavefront, ReprojectedSamples& samples);

TESSERA_SIMD_END
