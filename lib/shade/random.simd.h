// The path tracer's random numbers. Each number depends only on a pixel's seed, a sample index and a dimension.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// Mixes a value into a seed. The multipliers are those of Wellons's hash.
TESSERA_INLINE Int hash(Int seed, Int value) {
  Int x = seed + value * 0x3779b9b1 + 1;
  x = (x ^ shift_right_unsigned(x, 16)) * 0x21f0aaad;
  x = (x ^ shift_right_unsigned(x, 15)) * 0x735a2d97;
  return x ^ shift_right_unsigned(x, 15);
}

// Maps random bits to a float in [0, 1).
TESSERA_INLINE Float unit_float(Int bits) { return to_float(shift_right_unsigned(bits, 8)) * 0x1p-24f; }

// A padded, Owen-scrambled Sobol sampler, after Burley. It shuffles and scrambles the first two Sobol dimensions anew
// for each pixel and `dimension`. The first 2^n samples of a pixel are stratified over the unit square.
class Sobol {
 public:
  TESSERA_INLINE Sobol(Int pixel_seed, Int sample) : seed_(pixel_seed), reversed_sample_(reverse(sample)) {}

  [[nodiscard]] Float2 pair(int dimension) const {
    const Int seed = hash(seed_, dimension), index = reverse(scramble(reversed_sample_, seed));
    Int second = index;  // The second generator matrix is Pascal's triangle modulo 2.
    for (int step = 0; step < 5; ++step) second = second ^ (shift_right_unsigned(second, 1 << step) & low_halves[step]);
    return {unit_float(reverse(scramble(index, hash(seed, 1)))), unit_float(reverse(scramble(second, hash(seed, 2))))};
  }

  // Returns a number that is not stratified, and takes much less time than a pair.
  [[nodiscard]] TESSERA_INLINE Float independent() const { return unit_float(hash(seed_ ^ reversed_sample_, -1)); }

 private:
  static constexpr std::array<int, 5> low_halves{0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff};

  TESSERA_INLINE static Int reverse(Int x) {
#if HWY_TARGET == HWY_SCALAR
    for (int step = 0; step < 5; ++step)
      x = (shift_right_unsigned(x, 1 << step) & low_halves[step]) | (x & low_halves[step]) << (1 << step);
    return x;
#else
    // One table reverses each nibble, and a second one the order of the bytes.
    alignas(16) static constexpr std::array<int, 4> nibbles{0x0c040800, 0x0e060a02, 0x0d050901, 0x0f070b03},
        bytes{0x00010203, 0x04050607, 0x08090a0b, 0x0c0d0e0f};
    const auto reversed = [](Int nibble) TESSERA_LAMBDA {
      return Int(hn::TableLookupBytes(hn::LoadDup128(IntTag{}, nibbles.data()), (nibble & low_halves[2]).raw));
    };
    return hn::TableLookupBytes((reversed(x) << 4 | reversed(x >> 4)).raw, hn::LoadDup128(IntTag{}, bytes.data()));
#endif
  }

  // A Laine-Karras permutation, with Vegdahl's constants: each bit is flipped by a hash of the bits below it.
  TESSERA_INLINE static Int scramble(Int x, Int seed) {
    x = ((x ^ x * 0x3d20adea) + seed) * (shift_right_unsigned(seed, 16) | 1);
    x = x ^ x * 0x05526c56;
    return x ^ x * 0x53a22864;
  }

  Int seed_, reversed_sample_;
};

TESSERA_SIMD_END
