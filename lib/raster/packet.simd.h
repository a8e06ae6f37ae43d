// A vector of triangles in the picture.
#pragma once

#include <tessera/image.h>

#include <array>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "core/wide.simd.h"
#include "raster/bins.h"

TESSERA_SIMD_BEGIN

// Corners are snapped to this many bits below a pixel, and measured from the frame's top left corner.
constexpr int subpixel_bits = 8, subpixels = 1 << subpixel_bits;

struct Triangles {
  std::array<Int, 3> x, y;
  std::array<Float, 3> reversed_z;
  Int triangle;
};

// `words` has the fields one after the other, `stride` apart. All corners of a point are the same.
TESSERA_INLINE Triangles load_triangles(const int* words, std::ptrdiff_t stride, bool points = false) {
  Triangles t;
  for (std::ptrdiff_t k = 0; k < 3; ++k) {
    const int* corner = words + (points ? 0 : k * field::per_corner * stride);
    t.x[k] = load(corner + field::x * stride);
    t.y[k] = load(corner + field::y * stride);
    t.reversed_z[k] = float_of_bits(load(corner + field::reversed_z * stride));
  }
  t.triangle = load(words + field::triangle * stride);
  return t;
}

// Moves the corners of points apart, so that their bounds are squares of `size` pixels. The first corner is the top
// left one and the second the bottom right one, and both are inside.
TESSERA_INLINE Triangles as_squares(Triangles points, float size) {
  const int side = std::max(static_cast<int>(size * subpixels), 1);
  for (std::array<Int, 3>* axis : {&points.x, &points.y}) {
    (*axis)[0] = (*axis)[0] - side / 2;
    (*axis)[1] = (*axis)[0] + (side - 1);
  }
  return points;
}

TESSERA_INLINE Float nearest_of(const Triangles& t) {
  return max(max(t.reversed_z[0], t.reversed_z[1]), t.reversed_z[2]);
}

// Twice the area, in subpixels: positive if the corners run clockwise. Its sign is exact.
TESSERA_INLINE Float signed_area(const Triangles& t) {
  return determinant(t.x[1] - t.x[0], t.y[1] - t.y[0], t.x[2] - t.x[0], t.y[2] - t.y[0]);
}

// Columns and rows, both ends included.
struct Boxes {
  Int left, top, right, bottom;
};

TESSERA_INLINE Mask is_empty(const Boxes& box) { return (box.left > box.right) | (box.top > box.bottom); }

// The pixels of the frame that have a sample within each triangle's bounds.
TESSERA_INLINE Boxes pixel_boxes(const Triangles& t, int samples, Size size) {
  // A pixel's samples keep this far from its edges.
  const int inset = samples == 1 ? subpixels / 2 : subpixels / 8;
  return {max((min(min(t.x[0], t.x[1]), t.x[2]) + (inset - 1)) >> subpixel_bits, 0),
          max((min(min(t.y[0], t.y[1]), t.y[2]) + (inset - 1)) >> subpixel_bits, 0),
          min((max(max(t.x[0], t.x[1]), t.x[2]) - inset) >> subpixel_bits, size.width - 1),
          min((max(max(t.y[0], t.y[1]), t.y[2]) - inset) >> subpixel_bits, size.height - 1)};
}

TESSERA_SIMD_END
