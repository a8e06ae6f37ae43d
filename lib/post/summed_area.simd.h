#pragma once

#include "core/lanes.simd.h"
#include "post/summed_area.h"

TESSERA_SIMD_BEGIN

// See `SummedAreaKernels`.
void sum_blocks(SummedAreaData& table, int band);
void sum_stencils(const SummedAreaData& table, const Stencil& stencil, int y, double* scratch, float* sums);

TESSERA_SIMD_END
