#pragma once

#include "core/lanes.simd.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Notes the instance and depth of each sample of a collected block. With `needs_past`, it finds those that the past
// frame knew, and that no change can have touched, and their light.
void recall(const ReuseJob& job, const Snapshot& snapshot, const VisibilityTile& visibility, int block, bool needs_past,
            const Wave& wave, Recollection& memory);

TESSERA_SIMD_END
