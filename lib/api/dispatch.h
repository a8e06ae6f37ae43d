// Runtime CPU dispatch: code that is compiled once reaches the code for each instruction set through these tables.
#pragma once

#include <tessera/renderer.h>

#include "api/ray_query_kernels.h"
#include "frame/kernels.h"

namespace tessera {

struct Kernels {
  Simd simd;
  const FrameKernels& frame;
  const RayQueryKernels& ray_queries;
};

// Returns the kernels of the widest instruction set that this processor supports, up to `limit`.
Kernels choose_kernels(Simd limit);

}  // namespace tessera
