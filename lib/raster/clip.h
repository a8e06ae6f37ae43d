// Triangle clipping against the near plane and the guard band.
#pragma once

#include <array>

#include "core/plain.h"

namespace tessera {

// The guard band: triangles are clipped only at this many pixels from the frame's centre. Differences of fixed-point
// coordinates then stay below 2^23, which lets edge functions fit in 32 bits within a tile.
constexpr float guard_band = 16000;

// A convex polygon in clip space, with one array for each `ClipRow`.
struct Polygon {
  int count = 0;
  std::array<Aligned<float, max_lanes>, 4> rows{};
};

// Returns the part of a triangle that is inside the guard band and not nearer than `near_depth`. The result is empty if
// a vertex is not finite. Clipping is watertight: vertices that are inside stay bit-identical, and a shared edge is cut
// at the same point in both of its triangles.
Polygon clip(const std::array<Xyzw, 3>& triangle, float near_depth);

}  // namespace tessera
