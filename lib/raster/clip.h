#pragma once

#include <array>

#include "core/plain.h"

namespace tessera {

// Triangles are clipped only this many pixels from the frame's centre. Differences of fixed-point coordinates then
// stay below 2^23, which lets edge functions fit 32 bits within a tile.
constexpr float guard_band = 16000;

// A convex polygon in clip space, with one array for each `ClipRow`.
struct Polygon {
  int count = 0;
  std::array<Aligned<float, max_lanes>, 4> rows{};
};

// The part of a triangle that is inside the guard band and not nearer than `near_depth`; nothing if it is not finite.
// Corners that are inside keep their bits, and an edge is cut at the same point whichever triangle it belongs to.
Polygon clip(const std::array<Xyzw, 3>& triangle, float near_depth);

}  // namespace tessera
