#pragma once

#include "core/lanes.simd.h"
#include "frame/path_kernels.h"

TESSERA_SIMD_BEGIN

extern const PathKernels path_kernels;

TESSERA_SIMD_END
