#pragma once

#include "core/wavefront.h"
#include "integrators/path/wave.simd.h"

TESSERA_SIMD_BEGIN

// Traces a wave of paths in the `cells` of its block, and leaves what they find in `Wave::samples`.
void trace_wave(Wave& wave, unsigned cells, Wavefront& wavefront, PathScratch& scratch);

TESSERA_SIMD_END
