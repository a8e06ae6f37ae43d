// Plain vectors and matrices, which carry values into the vector kernels. Those do not include Eigen.
#pragma once

#include <tessera/image.h>

#include <array>

namespace tessera {

using Xyzw = std::array<float, 4>;

// The rows of a map that takes (x, y, z, 1) to `Rows` values.
template <int Rows>
using Matrix = std::array<Xyzw, Rows>;

// An array that starts on a cache line, and so never splits a vector over two.
template <class T, int Count>
struct alignas(64) Aligned : std::array<T, Count> {};

// The widest vector of any instruction set, in 32-bit lanes.
constexpr int max_lanes = 16;

constexpr double area_of(Size size) { return static_cast<double>(size.width) * size.height; }
constexpr int divide_up(int count, int step) { return (count + step - 1) / step; }

}  // namespace tessera
