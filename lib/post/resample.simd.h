#pragma once

#include "core/lanes.simd.h"
#include "post/resample.h"

TESSERA_SIMD_BEGIN

// Each function fills the `resample_tile_size` pixels of the result that start at `corner`.
void resample_color(const ResampleJob<Rgba8>& job, Point corner);
void resample_linear(const ResampleJob<RgbaFloat>& job, Point corner);

TESSERA_SIMD_END
