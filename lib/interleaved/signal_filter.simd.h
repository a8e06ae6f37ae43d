#pragma once

#include "core/lanes.simd.h"
#include "interleaved/reconstruction.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Filters one signal of the tile at `corner`. The tiles around it must have been written as far as the apron reaches.
void filter_signal(const Snapshot& snapshot, const SignalBuffer& buffer, Signal signal, Point corner,
                   ReconstructionScratch& scratch, FilteredSignal& filtered);

TESSERA_SIMD_END
