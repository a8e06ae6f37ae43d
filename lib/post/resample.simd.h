#pragma once

#include "core/lanes.simd.h"
#include "post/resample.h"

TESSERA_SIMD_BEGIN

// Each fills one piece of the result.
void resample_color(const ResampleJob<Rgba8>& job, Point corner);
void resample_linear(const ResampleJob<RgbaFloat>& job, Point corner);

TESSERA_SIMD_END
