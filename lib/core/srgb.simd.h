// The sRGB transfer function in lanes, between linear light and the bytes 0 to 255.
// The curves are minimax fits. Each is within 0.06 of a byte's step, so every byte comes back as itself.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float decode_srgb(Float byte) {
  constexpr float s = 1.0f / 255;
  constexpr std::array<float, 5> curve{0.00107943f, 0.02762065f * s, 0.56540035f * s * s, 0.51576612f * s * s * s,
                                       -0.10986702f * s * s * s * s};
  return select(byte < 10.5f, byte * (s / 12.92f), polynomial(byte, curve));
}

// `linear` lies between 0 and 1. The result is not rounded.
TESSERA_INLINE Float encode_srgb(Float linear) {
  constexpr std::array<float, 7> curve{-10.76934231f,   401.69778268f, -484.3902481f, 994.17135159f,
                                       -1275.90643812f, 871.83281873f, -241.67386621f};
  return select(linear < 0.0031308f, linear * (255 * 12.92f), polynomial(sqrt(linear), curve));
}

TESSERA_SIMD_END
