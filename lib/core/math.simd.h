// Elementary functions and 3D vector arithmetic for SIMD lanes.
#pragma once

#include <array>
#include <cstddef>
#include <numbers>

#include "core/lanes.simd.h"
#include "core/plain.h"
#include "core/shuffle.simd.h"

TESSERA_SIMD_BEGIN

constexpr float pi = std::numbers::pi_v<float>;

// NaN becomes `low`, on every instruction set.
TESSERA_INLINE Float clamp(Float x, Float low, Float high) { return min(at_least(x, low), high); }
TESSERA_INLINE Float saturate(Float x) { return clamp(x, 0.0f, 1.0f); }
TESSERA_INLINE Float mix(Float from, Float to, Float t) { return from + (to - from) * t; }
TESSERA_INLINE Float square(Float x) { return x * x; }

// `ramp` maps [from, to] linearly to [0, 1] and clamps. `smoothstep` expects a `t` that is already in [0, 1].
TESSERA_INLINE Float ramp(Float x, float from, float to) { return saturate((x - from) * (1 / (to - from))); }
TESSERA_INLINE Float smoothstep(Float t) { return t * t * (3.0f - 2.0f * t); }

// Evaluates a polynomial by Horner's rule. The constant term comes first.
template <std::size_t Terms>
TESSERA_INLINE Float polynomial(Float x, const std::array<float, Terms>& coefficients) {
  Float sum = coefficients[Terms - 1];
  for (std::size_t i = Terms - 1; i-- > 0;) sum = sum * x + coefficients[i];
  return sum;
}

// The error is below 0.001. The result is exact at powers of two, and finite for any bit pattern.
TESSERA_INLINE Float fast_log2(Float x) {
  const Float fraction = float_of_bits((bits_of(x) & 0x7fffff) | 0x3f800000) - 1.0f;
  const Float exponent = to_float((bits_of(x) >> 23) - 127);
  return exponent + fraction * polynomial<3>(fraction, {1.42286532f, -0.58208542f, 0.1592201f});
}

// Returns 2^x for x <= 0. The error is below 0.00001, and the result is exact at integers.
TESSERA_INLINE Float fast_exp2(Float x) {
  const Float bounded = clamp(x, -100.0f, 0.0f), whole = floor(bounded);
  return float_of_bits((truncate(whole) + 127) << 23) *
         polynomial<5>(bounded - whole, {1.0f, 0.69304401f, 0.24128269f, 0.05224090f, 0.01342655f});
}

// The trigonometric functions measure angles in turns (1 turn is 2 pi radians). Their error is below 0.00001.
TESSERA_INLINE Float sin_turns(Float turns) {
  const Float near_zero = turns - floor(turns + 0.5f);
  const Float x = (2 * pi) * copy_sign(0.25f - abs(abs(near_zero) - 0.25f), near_zero);
  return x * polynomial<5>(x * x, {1.0f, -1.0f / 6, 1.0f / 120, -1.0f / 5040, 1.0f / 362880});
}
TESSERA_INLINE Float cos_turns(Float turns) { return sin_turns(turns + 0.25f); }

// The result runs from -0.5 to 0.5. The polynomial is formula 4.4.47 of Abramowitz and Stegun.
TESSERA_INLINE Float atan2_turns(Float y, Float x) {
  const Float t = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-30f);
  const Float eighth =
      t * polynomial<5>(t * t, {0.999866f, -0.3302995f, 0.180141f, -0.085133f, 0.0208351f}) * (0.5f / pi);
  const Float quarter = select(abs(y) > abs(x), 0.25f - eighth, eighth);
  return copy_sign(select(x < 0.0f, 0.5f - quarter, quarter), y);
}

struct Float2 {
  Float x, y;
};

struct Float3 {
  Float x, y, z;
};

TESSERA_INLINE Float3 broadcast(const Xyz& v) { return {v[0], v[1], v[2]}; }
TESSERA_INLINE Float3 splat(Float v) { return {v, v, v}; }
TESSERA_INLINE Float3 xyz(const Float4& q) { return {q.x, q.y, q.z}; }

TESSERA_INLINE Float3 operator+(const Float3& a, const Float3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
TESSERA_INLINE Float3 operator-(const Float3& a, const Float3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
TESSERA_INLINE Float3 operator*(const Float3& a, const Float3& b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
TESSERA_INLINE Float3 operator*(const Float3& a, Float s) { return {a.x * s, a.y * s, a.z * s}; }
TESSERA_INLINE Float3 operator-(const Float3& a) { return {-a.x, -a.y, -a.z}; }
TESSERA_INLINE Float3& operator+=(Float3& a, const Float3& b) { return a = a + b; }

TESSERA_INLINE Float dot(const Float3& a, const Float3& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
TESSERA_INLINE Float3 cross(const Float3& a, const Float3& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
TESSERA_INLINE Float3 mix(const Float3& from, const Float3& to, Float t) { return from + (to - from) * t; }
TESSERA_INLINE Float3 min(const Float3& a, const Float3& b) { return {min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)}; }
TESSERA_INLINE Float3 max(const Float3& a, const Float3& b) { return {max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)}; }
TESSERA_INLINE Float3 abs(const Float3& a) { return {abs(a.x), abs(a.y), abs(a.z)}; }
TESSERA_INLINE Float min_component(const Float3& a) { return min(min(a.x, a.y), a.z); }
TESSERA_INLINE Float max_component(const Float3& a) { return max(max(a.x, a.y), a.z); }
TESSERA_INLINE Float mean(const Float3& a) { return (a.x + a.y + a.z) * (1.0f / 3); }
TESSERA_INLINE Float3 fast_exp2(const Float3& a) { return {fast_exp2(a.x), fast_exp2(a.y), fast_exp2(a.z)}; }
TESSERA_INLINE Float3 saturate(const Float3& a) { return {saturate(a.x), saturate(a.y), saturate(a.z)}; }
TESSERA_INLINE Float3 select(Mask m, const Float3& yes, const Float3& no) {
  return {select(m, yes.x, no.x), select(m, yes.y, no.y), select(m, yes.z, no.z)};
}

// Squared lengths below this count as zero.
constexpr float min_length2 = 1e-36f;

// The result is finite for the zero vector, so `normalize` maps zero to zero.
TESSERA_INLINE Float inverse_length(const Float3& a) {
  return inverse_sqrt(a.x * a.x + min_length2 + a.y * a.y + a.z * a.z);
}
TESSERA_INLINE Float3 normalize(const Float3& a) { return a * inverse_length(a); }

// Reflects `to_eye` about `normal`. Both it and the result point away from the surface, as in pbrt and unlike GLSL.
TESSERA_INLINE Float3 reflect(const Float3& to_eye, const Float3& normal) {
  return normal * (2.0f * dot(normal, to_eye)) - to_eye;
}

// These apply one row of a matrix to a point or a direction. The point's result rounds identically at every call site.
TESSERA_INLINE Float row_times_point(const Xyzw& row, const Float3& p) {
  return mul_add(p.x, row[0], mul_add(p.y, row[1], mul_add(p.z, row[2], row[3])));
}
TESSERA_INLINE Float row_times_direction(const Xyzw& row, const Float3& d) {
  return d.x * row[0] + d.y * row[1] + d.z * row[2];
}

TESSERA_INLINE Float3 transform_point(const Matrix<3>& m, const Float3& p) {
  return {row_times_point(m[0], p), row_times_point(m[1], p), row_times_point(m[2], p)};
}
TESSERA_INLINE Float3 transform_direction(const Matrix<3>& m, const Float3& d) {
  return {row_times_direction(m[0], d), row_times_direction(m[1], d), row_times_direction(m[2], d)};
}

// Loads and stores of vectors in SoA layout. The components are in the three arrays that start at index `first`.
template <class Array, std::size_t Count>
TESSERA_INLINE Float3 load(const std::array<Array, Count>& from, int at, int first = 0) {
  return {load(&from[first][at]), load(&from[first + 1][at]), load(&from[first + 2][at])};
}

template <class Array, std::size_t Count>
TESSERA_INLINE void store(const Float3& value, std::array<Array, Count>& to, int at, int first = 0) {
  store(value.x, &to[first][at]);
  store(value.y, &to[first + 1][at]);
  store(value.z, &to[first + 2][at]);
}

template <class Where, class Array, std::size_t Count>
  requires std::same_as<Where, Mask> || std::same_as<Where, Everywhere>
TESSERA_INLINE void store(Where where, const Float3& value, std::array<Array, Count>& to, int at, int first = 0) {
  store(where, value.x, &to[first][at]);
  store(where, value.y, &to[first + 1][at]);
  store(where, value.z, &to[first + 2][at]);
}

template <class Array>
TESSERA_INLINE Float3 gather(const std::array<Array, 3>& from, Int words) {
  return {gather(from[0].data(), words), gather(from[1].data(), words), gather(from[2].data(), words)};
}

template <class Array>
TESSERA_INLINE void store(const Compactor& chosen, const Float3& value, std::array<Array, 3>& to, int at) {
  chosen(value.x, &to[0][at]);
  chosen(value.y, &to[1][at]);
  chosen(value.z, &to[2][at]);
}

TESSERA_SIMD_END
