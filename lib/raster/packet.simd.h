// Screen-space triangles in fixed point, with one triangle in each SIMD lane.
#pragma once

#include <tessera/image.h>

#include <array>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "core/wide.simd.h"
#include "raster/bins.h"

TESSERA_SIMD_BEGIN

// Vertices are snapped to this many bits of subpixel precision, and measured from the frame's top left corner.
constexpr int subpixel_bits = 8, subpixels = 1 << subpixel_bits;

struct Triangles {
  std::array<Int, 3> x, y;
  std::array<Float, 3> reversed_z;
  Int triangle;
};

// Loads a packet whose fields are `stride` words apart. A point is loaded as three identical vertices.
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

// Expands points so that their bounding boxes are squares of `size` pixels. Vertex 0 becomes the top left corner and
// vertex 1 the bottom right corner. Both corners are inclusive.
TESSERA_INLINE Triangles as_squares(Triangles points, float size) {
  const int side = std::max(static_cast<int>(size * subpixels), 1);
  for (std::array<Int, 3>* axis : {&points.x, &points.y}) {
    (*axis)[0] = (*axis)[0] - side / 2;
    (*axis)[1] = (*axis)[0] + (side - 1);
  }
  return points;
}

TESSERA_INLINE Mask is_back_face(const Triangles& t) { return t.triangle >= back_face_bit; }

TESSERA_INLINE Float nearest_of(const Triangles& t) {
  return max(max(t.reversed_z[0], t.reversed_z[1]), t.reversed_z[2]);
}

TESSERA_INLINE Float farthest_of(const Triangles& t) {
  return min(min(t.reversed_z[0], t.reversed_z[1]), t.reversed_z[2]);
}

// Returns twice the area in square subpixels, which is positive for clockwise winding. The sign is exact.
TESSERA_INLINE Float signed_area(const Triangles& t) {
  return determinant(t.x[1] - t.x[0], t.y[1] - t.y[0], t.x[2] - t.x[0], t.y[2] - t.y[0]);
}

// One rectangle of columns and rows in each lane. The bounds are inclusive.
struct Boxes {
  Int left, top, right, bottom;
};

TESSERA_INLINE Mask is_empty(const Boxes& box) { return (box.left > box.right) | (box.top > box.bottom); }

// Returns the pixels of the frame that have a sample within each triangle's bounding box.
TESSERA_INLINE Boxes pixel_boxes(const Triangles& t, int samples, Size size) {
  // Every sample is at least this far from the edges of its pixel.
  const int inset = samples == 1 ? subpixels / 2 : subpixels / 8;
  return {max((min(min(t.x[0], t.x[1]), t.x[2]) + (inset - 1)) >> subpixel_bits, 0),
          max((min(min(t.y[0], t.y[1]), t.y[2]) + (inset - 1)) >> subpixel_bits, 0),
          min((max(max(t.x[0], t.x[1]), t.x[2]) - inset) >> subpixel_bits, size.width - 1),
          min((max(max(t.y[0], t.y[1]), t.y[2]) - inset) >> subpixel_bits, size.height - 1)};
}

TESSERA_SIMD_END
