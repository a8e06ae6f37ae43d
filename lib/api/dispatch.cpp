#include "api/dispatch.h"

#include <hwy/targets.h>

#include <cstdint>

#include "simd_targets.h"

namespace tessera {

#define TESSERA_DECLARE(TARGET, simd)               \
  namespace N_##TARGET {                            \
    extern const FrameKernels frame_kernels;        \
    extern const RayQueryKernels ray_query_kernels; \
  }
TESSERA_FOR_EACH_TARGET(TESSERA_DECLARE)

Kernels choose_kernels(Simd limit) {
  // Every arm64 processor has NEON. Highway's target also requires AES, which some processors lack and no kernel uses.
  static const std::int64_t supported = hwy::SupportedTargets() | HWY_NEON;
#define TESSERA_TRY(TARGET, simd)                             \
  if (Simd::simd <= limit && (supported & HWY_##TARGET) != 0) \
    return {Simd::simd, N_##TARGET::frame_kernels, N_##TARGET::ray_query_kernels};
  TESSERA_FOR_EACH_TARGET(TESSERA_TRY)
  return {Simd::scalar, N_SCALAR::frame_kernels, N_SCALAR::ray_query_kernels};
}

}  // namespace tessera
