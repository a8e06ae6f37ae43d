// The SIMD types `Float`, `Int` and `Mask`. Each holds one value for each vector lane, and has the scalar operators.
//
// Every *.simd.cpp file is compiled once for each instruction set. Its code stands between TESSERA_SIMD_BEGIN and
// TESSERA_SIMD_END, which give it that instruction set and a namespace of its own. Includes go before them, so that
// code shared with other files is never compiled for instructions that the processor may lack.
#pragma once

#include <hwy/highway.h>

#include <array>
#include <concepts>
#include <cstdint>

// Highway's part comes last in each, because GCC 14 drops the rest of a macro after such a pragma.
#define TESSERA_SIMD_BEGIN           \
  namespace tessera::HWY_NAMESPACE { \
  HWY_BEFORE_NAMESPACE();
#define TESSERA_SIMD_END \
  }                      \
  HWY_AFTER_NAMESPACE();
#define TESSERA_INLINE [[gnu::always_inline]] inline
#define TESSERA_LAMBDA __attribute__((always_inline)) HWY_ATTR

TESSERA_SIMD_BEGIN

namespace hn = hwy::HWY_NAMESPACE;
using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using UnsignedTag = hn::RebindToUnsigned<FloatTag>;

// The vector width: 16, 8, 4 or 1.
constexpr int lanes = static_cast<int>(hn::MaxLanes(FloatTag{}));

struct Mask {
  hn::Mask<FloatTag> raw;
};

struct Float {
  Float() = default;
  TESSERA_INLINE Float(hn::Vec<FloatTag> value) : raw(value) {}
  template <std::same_as<float> T>
  TESSERA_INLINE Float(T value) : raw(hn::Set(FloatTag{}, value)) {}

  hn::Vec<FloatTag> raw;
};

// Signed 32-bit integers. Arithmetic wraps around.
struct Int {
  Int() = default;
  TESSERA_INLINE Int(hn::Vec<IntTag> value) : raw(value) {}
  template <std::same_as<int> T>
  TESSERA_INLINE Int(T value) : raw(hn::Set(IntTag{}, value)) {}

  hn::Vec<IntTag> raw;
};

// ---- Masks

TESSERA_INLINE Mask operator&(Mask a, Mask b) { return {hn::And(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator|(Mask a, Mask b) { return {hn::Or(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator~(Mask a) { return {hn::Not(a.raw)}; }
TESSERA_INLINE Mask& operator&=(Mask& a, Mask b) { return a = a & b; }
TESSERA_INLINE Mask& operator|=(Mask& a, Mask b) { return a = a | b; }
TESSERA_INLINE bool none(Mask a) { return hn::AllFalse(FloatTag{}, a.raw); }
TESSERA_INLINE bool any(Mask a) { return !none(a); }
TESSERA_INLINE bool all(Mask a) { return hn::AllTrue(FloatTag{}, a.raw); }
TESSERA_INLINE int count(Mask a) { return static_cast<int>(hn::CountTrue(FloatTag{}, a.raw)); }

// Returns the mask of the first `n` lanes. `n` must be at least 0.
TESSERA_INLINE Mask first_lanes(int n) { return {hn::FirstN(FloatTag{}, n < lanes ? n : lanes)}; }

// Bit i stands for lane i.
TESSERA_INLINE std::uint32_t to_bits(Mask a) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(FloatTag{}, a.raw, reinterpret_cast<std::uint8_t*>(&bits));
  return static_cast<std::uint32_t>(bits);
}

TESSERA_INLINE Mask from_bits(std::uint64_t bits) {
  bits &= (1u << lanes) - 1;
  return {hn::LoadMaskBits(FloatTag{}, reinterpret_cast<const std::uint8_t*>(&bits))};
}

// ---- Floats

TESSERA_INLINE Float operator+(Float a, Float b) { return hn::Add(a.raw, b.raw); }
TESSERA_INLINE Float operator-(Float a, Float b) { return hn::Sub(a.raw, b.raw); }
TESSERA_INLINE Float operator*(Float a, Float b) { return hn::Mul(a.raw, b.raw); }
TESSERA_INLINE Float operator/(Float a, Float b) { return hn::Div(a.raw, b.raw); }
TESSERA_INLINE Float operator-(Float a) { return hn::Neg(a.raw); }
TESSERA_INLINE Float& operator+=(Float& a, Float b) { return a = a + b; }
TESSERA_INLINE Float& operator*=(Float& a, Float b) { return a = a * b; }
TESSERA_INLINE Mask operator<(Float a, Float b) { return {hn::Lt(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator>(Float a, Float b) { return {hn::Gt(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator<=(Float a, Float b) { return {hn::Le(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator>=(Float a, Float b) { return {hn::Ge(a.raw, b.raw)}; }
TESSERA_INLINE Mask operator==(Float a, Float b) { return {hn::Eq(a.raw, b.raw)}; }

// The compiler may or may not fuse a * b + c. Use this function where two expressions must round identically.
TESSERA_INLINE Float mul_add(Float a, Float b, Float c) { return hn::MulAdd(a.raw, b.raw, c.raw); }

// The result of `min` and `max` for NaN differs between instruction sets.
TESSERA_INLINE Float min(Float a, Float b) { return hn::Min(a.raw, b.raw); }
TESSERA_INLINE Float max(Float a, Float b) { return hn::Max(a.raw, b.raw); }

TESSERA_INLINE Float abs(Float a) { return hn::Abs(a.raw); }
TESSERA_INLINE Float copy_sign(Float magnitude, Float sign) { return hn::CopySign(magnitude.raw, sign.raw); }
TESSERA_INLINE Float floor(Float a) { return hn::Floor(a.raw); }
TESSERA_INLINE Float sqrt(Float a) { return hn::Sqrt(a.raw); }
TESSERA_INLINE Mask is_finite(Float a) { return {hn::IsFinite(a.raw)}; }
TESSERA_INLINE Float select(Mask m, Float yes, Float no) { return hn::IfThenElse(m.raw, yes.raw, no.raw); }

// Like `max`, but NaN becomes `low` on every instruction set. The x86 instruction already behaves so.
TESSERA_INLINE Float at_least(Float a, Float low) {
  return HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR ? max(a, low) : select(a > low, a, low);
}

TESSERA_INLINE float min_lane(Float a) { return hn::GetLane(hn::MinOfLanes(FloatTag{}, a.raw)); }
TESSERA_INLINE float sum_lanes(Float a) { return hn::GetLane(hn::SumOfLanes(FloatTag{}, a.raw)); }
TESSERA_INLINE float max_lane(Float a) { return hn::GetLane(hn::MaxOfLanes(FloatTag{}, a.raw)); }

// Returns 1 / sqrt(a) to about 22 bits, for a > 0.
TESSERA_INLINE Float inverse_sqrt(Float a) {
#if HWY_ARCH_X86 && HWY_TARGET != HWY_SCALAR
  const Float estimate = hn::ApproximateReciprocalSqrt(a.raw);
  return estimate + estimate * (0.5f - (0.5f * a * estimate) * estimate);
#else
  return 1.0f / sqrt(a);  // The estimates of other processors are too coarse for one Newton step.
#endif
}

// ---- Integers

TESSERA_INLINE hn::Vec<UnsignedTag> as_unsigned(Int a) { return hn::BitCast(UnsignedTag{}, a.raw); }
TESSERA_INLINE Int as_signed(hn::Vec<UnsignedTag> a) { return hn::BitCast(IntTag{}, a); }

TESSERA_INLINE Int operator+(Int a, Int b) { return hn::Add(a.raw, b.raw); }
TESSERA_INLINE Int operator-(Int a, Int b) { return hn::Sub(a.raw, b.raw); }
TESSERA_INLINE Int operator*(Int a, Int b) { return hn::Mul(a.raw, b.raw); }
TESSERA_INLINE Int operator&(Int a, Int b) { return hn::And(a.raw, b.raw); }
TESSERA_INLINE Int operator|(Int a, Int b) { return hn::Or(a.raw, b.raw); }
TESSERA_INLINE Int operator^(Int a, Int b) { return hn::Xor(a.raw, b.raw); }
TESSERA_INLINE Int operator<<(Int a, int bits) { return hn::ShiftLeftSame(a.raw, bits); }
TESSERA_INLINE Int operator>>(Int a, int bits) { return hn::ShiftRightSame(a.raw, bits); }
TESSERA_INLINE Int operator<<(Int a, Int bits) { return hn::Shl(a.raw, bits.raw); }
TESSERA_INLINE Int operator>>(Int a, Int bits) { return hn::Shr(a.raw, bits.raw); }
TESSERA_INLINE Mask operator<(Int a, Int b) { return {hn::RebindMask(FloatTag{}, hn::Lt(a.raw, b.raw))}; }
TESSERA_INLINE Mask operator==(Int a, Int b) { return {hn::RebindMask(FloatTag{}, hn::Eq(a.raw, b.raw))}; }
TESSERA_INLINE Mask operator!=(Int a, Int b) { return {hn::RebindMask(FloatTag{}, hn::Ne(a.raw, b.raw))}; }
TESSERA_INLINE Mask operator>(Int a, Int b) { return b < a; }
TESSERA_INLINE Mask operator<=(Int a, Int b) { return ~(b < a); }
TESSERA_INLINE Mask operator>=(Int a, Int b) { return ~(a < b); }

TESSERA_INLINE Int min(Int a, Int b) { return hn::Min(a.raw, b.raw); }
TESSERA_INLINE Int max(Int a, Int b) { return hn::Max(a.raw, b.raw); }
TESSERA_INLINE Int shift_right_unsigned(Int a, int bits) { return as_signed(hn::ShiftRightSame(as_unsigned(a), bits)); }
TESSERA_INLINE Int select(Mask m, Int yes, Int no) {
  // The lanes are blended as floats, because GCC emits a separate comparison for each blend of integers.
  return hn::BitCast(IntTag{},
                     hn::IfThenElse(m.raw, hn::BitCast(FloatTag{}, yes.raw), hn::BitCast(FloatTag{}, no.raw)));
}
// Returns `value` where the mask is set, and 0 elsewhere.
TESSERA_INLINE Int operator&(Mask m, Int value) {
  return hn::IfThenElseZero(hn::RebindMask(IntTag{}, m.raw), value.raw);
}
TESSERA_INLINE int first_lane(Int a) { return hn::GetLane(a.raw); }

// Returns 0, 1, 2 and so on.
TESSERA_INLINE Int lane_index() {
  alignas(64) static constexpr std::array<int, 16> numbers{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Load(IntTag{}, numbers.data());
}

// Extracts one byte of each lane, as 0 to 255. Byte 0 is the least significant.
template <int Byte>
TESSERA_INLINE Int byte_of(Int a) {
  if constexpr (Byte == 0) return a & 0xff;
  if constexpr (Byte == 3) return shift_right_unsigned(a, 24);
  constexpr int three_zeros = static_cast<int>(0x80808000);
  return hn::TableLookupBytesOr0(a.raw, (((lane_index() & 3) << 2) + (three_zeros + Byte)).raw);
}

// ---- Conversions. A conversion to Int requires a value in the range of an int.

TESSERA_INLINE Float to_float(Int a) { return hn::ConvertTo(FloatTag{}, a.raw); }
#if HWY_TARGET == HWY_SCALAR
TESSERA_INLINE Int truncate(Float a) { return hn::ConvertTo(IntTag{}, a.raw); }
#else
// Highway's conversion spends four more instructions on values that are out of range.
TESSERA_INLINE Int truncate(Float a) {
  using Words = int __attribute__((vector_size(4 * lanes)));
  return hn::Vec<IntTag>{reinterpret_cast<decltype(hn::Vec<IntTag>::raw)>(__builtin_convertvector(a.raw.raw, Words))};
}
#endif
TESSERA_INLINE Int bits_of(Float a) { return hn::BitCast(IntTag{}, a.raw); }
TESSERA_INLINE Float float_of_bits(Int a) { return hn::BitCast(FloatTag{}, a.raw); }

// Rounds to the nearest integer, for magnitudes below 2^22. After the addition, the float's last bit has the value 1.
TESSERA_INLINE Int nearest_int(Float a) { return bits_of(a + 0x1.8p23f) - bits_of(0x1.8p23f); }

// ---- Memory, at any alignment

TESSERA_INLINE Float load(const float* from) { return hn::LoadU(FloatTag{}, from); }
TESSERA_INLINE Int load(const int* from) { return hn::LoadU(IntTag{}, from); }
TESSERA_INLINE void store(Float value, float* to) { hn::StoreU(value.raw, FloatTag{}, to); }
TESSERA_INLINE void store(Int value, int* to) { hn::StoreU(value.raw, IntTag{}, to); }

// A masked store. It changes only the lanes of `where`, but may read and rewrite the others.
template <class Value, class Scalar>
TESSERA_INLINE void store(Mask where, Value value, Scalar* to) {
  store(select(where, value, load(to)), to);
}

// A mask that is known at compile time to have all lanes set.
struct Everywhere {};
TESSERA_INLINE void store(Everywhere /*where*/, auto value, auto* to) { store(value, to); }

// Returns the lanes as an array.
TESSERA_INLINE std::array<int, lanes> spill(Int value) {
  std::array<int, lanes> values;
  store(value, values.data());
  return values;
}

TESSERA_SIMD_END
