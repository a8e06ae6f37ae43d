#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Notes the instance and depth of each sample of a collected block. With `needs_history`, it finds those that the past
// frame knew, and that no change can have touched, and their light.
void reproject(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility, int block,
               bool needs_history, const Wavefront& wavefront, ReprojectedSamples& samples);

TESSERA_SIMD_END
