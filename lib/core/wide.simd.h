// Integers of up to 53 bits in SIMD lanes, for exact products of fixed-point coordinates.
#pragma once

#include "core/lanes.simd.h"

TESSERA_SIMD_BEGIN

// The integers are stored as doubles, which every instruction set can multiply, in two vectors of half as many lanes.
class Wide {
 public:
  // Computes a * b + c * d + e.
  TESSERA_INLINE Wide(Int a, Int b, Int c, Int d, Int e = 0) {
    for (int half = 0; half < halves; ++half) {
      const auto rest = hn::MulAdd(widen(c, half), widen(d, half), widen(e, half));
      value_[half] = hn::MulAdd(widen(a, half), widen(b, half), rest);
    }
  }

  [[nodiscard]] TESSERA_INLINE Float rounded() const { return narrow(FloatTag{}, value_); }

  // Returns floor(value / 2^bits), clamped to plus or minus `limit`.
  [[nodiscard]] TESSERA_INLINE Int shifted(int bits, int limit) const {
    const Tag tag;
    Halves result;
    for (int half = 0; half < halves; ++half) {
      const auto quotient = hn::Floor(hn::Mul(value_[half], hn::Set(tag, 1.0 / (1 << bits))));
      result[half] = hn::Clamp(quotient, hn::Set(tag, -limit), hn::Set(tag, limit));
    }
    return narrow(IntTag{}, result);
  }

 private:
  static constexpr int halves = lanes == 1 ? 1 : 2;
  using Tag = hn::ScalableTag<double>;
  using Halves = std::array<hn::Vec<Tag>, halves>;

  TESSERA_INLINE static hn::Vec<Tag> widen(Int value, [[maybe_unused]] int half) {
#if HWY_TARGET == HWY_SCALAR
    return hn::PromoteTo(Tag{}, value.raw);
#else
    const hn::Half<IntTag> tag;
    return hn::PromoteTo(Tag{}, half == 0 ? hn::LowerHalf(tag, value.raw) : hn::UpperHalf(tag, value.raw));
#endif
  }

  template <class To>
  TESSERA_INLINE static hn::Vec<To> narrow(To to, const Halves& value) {
#if HWY_TARGET == HWY_SCALAR
    return hn::DemoteTo(to, value[0]);
#else
    return hn::Combine(to, hn::DemoteTo(hn::Half<To>{}, value[1]), hn::DemoteTo(hn::Half<To>{}, value[0]));
#endif
  }

  Halves value_;
};

// Returns a * d - b * c, for magnitudes up to 2^24. The error is at most two roundings, so the sign is exact.
TESSERA_INLINE Float determinant(Int a, Int b, Int c, Int d) {
  if constexpr (HWY_NATIVE_FMA == 0) return Wide(a, d, 0 - b, c).rounded();
  // This is Kahan's difference of products: a fused multiply-add recovers the rounding error of one product.
  const Float product = to_float(b) * to_float(c);
  return mul_add(to_float(a), to_float(d), -product) - mul_add(to_float(b), to_float(c), -product);
}

TESSERA_SIMD_END
