// Plain vector and matrix types that carry values into the SIMD kernels, which do not include Eigen.
#pragma once

#include <tessera/image.h>

#include <array>

namespace tessera {

using Xyzw = std::array<float, 4>;

// A row-major matrix that maps (x, y, z, 1) to `Rows` values.
template <int Rows>
using Matrix = std::array<Xyzw, Rows>;

// An array that is aligned to a cache line, so that no aligned vector load spans two lines.
template <class T, int Count>
struct alignas(64) Aligned : std::array<T, Count> {};

// The widest vector of any instruction set, in 32-bit lanes.
constexpr int max_lanes = 16;

constexpr double area_of(Size size) { return static_cast<double>(size.width) * size.height; }
constexpr int divide_up(int count, int step) { return (count + step - 1) / step; }

}  // namespace tessera
