// Trigonometric functions in radians, with nearly the full precision of a float. Camera rays need that precision.
// Shading uses the faster functions of math.simd.h.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float sin(Float angle) {
  const Float near_zero = angle - (2 * pi) * floor(angle * (0.5f / pi) + 0.5f);
  const Float x = select(abs(near_zero) > pi / 2, copy_sign(pi, near_zero) - near_zero, near_zero);
  return x * polynomial<7>(x * x, {1.0f, -1.0f / 6, 1.0f / 120, -1.0f / 5040, 1.0f / 362880, -1.0f / 39916800.0f,
                                   1.0f / 6227020800.0f});
}

TESSERA_INLINE Float cos(Float angle) { return sin(pi / 2 - abs(angle)); }

// The vector is turned back by the fast estimate. The angle that remains is so small that it equals its tangent.
TESSERA_INLINE Float atan2(Float y, Float x) {
  const Float estimate = (2 * pi) * atan2_turns(y, x), cosine = cos(estimate), sine = sin(estimate);
  return estimate + (y * cosine - x * sine) / (x * cosine + y * sine + 1e-30f);
}

TESSERA_SIMD_END
