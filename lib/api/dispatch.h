// The way from code that is compiled once into code that is compiled for each instruction set.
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

// The widest that this processor runs, and that is not above `limit`.
Kernels choose_kernels(Simd limit);

}  // namespace tessera
