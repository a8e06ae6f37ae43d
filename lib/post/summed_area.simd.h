#pragma once

#include "core/lanes.simd.h"
#include "post/summed_area.h"

TESSERA_SIMD_BEGIN

// See `SummedAreaKernels`.
void sum_blocks(SummedBlocks& table, int band);
void sum_stencils(const SummedBlocks& table, const Stencil& stencil, int y, double* scratch, float* sums);

TESSERA_SIMD_END
