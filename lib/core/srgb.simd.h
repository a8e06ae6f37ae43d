// The sRGB transfer function for SIMD lanes, between linear values and the byte values 0 to 255. The curves are minimax
// polynomials. Their error is below 0.06 of a byte step, so every byte survives a round trip.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// The decoded value of white. This scale gives the curve's linear segment a slope of 1, which saves a multiplication.
constexpr float decoded_white = 255 * 12.92f;

TESSERA_INLINE Float decode_srgb_scaled(Float byte) {
  constexpr float w = decoded_white, s = 1.0f / 255;
  constexpr std::array<float, 5> curve{0.00107943f * w, 0.02762065f * w * s, 0.56540035f * w * s * s,
                                       0.51576612f * w * s * s * s, -0.10986702f * w * s * s * s * s};
  return select(byte > 10.5f, polynomial(byte, curve), byte);
}

// `linear` lies between 0 and 1. The result is not rounded.
TESSERA_INLINE Float encode_srgb(Float linear) {
  constexpr std::array<float, 7> curve{-10.76934231f,   401.69778268f, -484.3902481f, 994.17135159f,
                                       -1275.90643812f, 871.83281873f, -241.67386621f};
  return select(linear < 0.0031308f, linear * (255 * 12.92f), polynomial(sqrt(linear), curve));
}

TESSERA_SIMD_END
