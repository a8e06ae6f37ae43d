// The path tracer's kernels for one vector width.
#pragma once

#include "core/lanes.simd.h"
#include "frame/path_kernels.h"

// Clang rejects a `TESSERA_SIMD_BEGIN` region that has no function.
namespace tessera::HWY_NAMESPACE {

extern const PathKernels path_kernels;

}  // namespace tessera::HWY_NAMESPACE
