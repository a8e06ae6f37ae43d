// Edge functions within one tile.
//
// For an edge and a sample of the tile-relative pixel (x, y), the edge function a x + b y + c is at least 0 exactly
// when the sample is on the inner side. The top-left rule settles ties. The constant c is computed in 64 bits and
// divided by the size of a pixel, which keeps the function's sign. After that, 32 bits are enough.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "core/lanes.simd.h"
#include "core/tile.simd.h"
#include "core/wide.simd.h"
#include "raster/packet.simd.h"

TESSERA_SIMD_BEGIN

template <class T>
using PerLane = std::array<T, lanes>;

// Returns the mask of the 4 x 4 children in an inclusive range of columns and rows. `T` is a vector or a scalar.
template <class T>
TESSERA_INLINE T children_between(T left, T top, T right, T bottom) {
  const T columns = (T(2) << right) - (T(1) << left), rows = (T(16) << (bottom << 2)) - (T(1) << (top << 2));
  return columns * (rows & 0x1111);
}

// The edge functions of a packet's triangles, with one triangle in each SIMD lane.
template <int Samples>
struct alignas(64) PacketEdges {
  // `box` holds each triangle's bounding box, as `within_tile` returns it.
  TESSERA_INLINE PacketEdges(const Triangles& t, const Boxes& box, Point tile) {
    // Beyond this magnitude, no step within the tile can change an edge function's sign.
    constexpr int saturated = 1 << 30;
    Int highest = 0, lowest = 0;
    for (int k = 0; k < 3; ++k) {
      const int next = (k + 1) % 3;
      const Int step_x = t.y[k] - t.y[next], step_y = t.x[next] - t.x[k];
      const Int dx = tile.x * subpixels - t.x[k], dy = tile.y * subpixels - t.y[k];
      const Int bias = select((step_x > 0) | ((step_x == 0) & (step_y > 0)), Int(0), Int(-1));

      // The edge function at the tile's corner is split into whole pixels and the remaining eighths of a pixel.
      const Int whole = Wide(step_x, dx, step_y, dy, bias).shifted(subpixel_bits, saturated);
      const Int eighths = ((step_x * dx + step_y * dy + bias) >> (subpixel_bits - 3)) & 7;
      Int high, low;
      for (int s = 0; s < Samples; ++s) {
        const Point sample = sample_pattern<Samples>[s];
        const Int value = whole + ((eighths + step_x * sample.x + step_y * sample.y) >> 3);
        store(value, c[k][s].data());
        high = s == 0 ? value : max(high, value);
        low = s == 0 ? value : min(low, value);
      }
      store(step_x, a[k].data());
      store(step_y, b[k].data());
      store(high, c_high[k].data());
      store(low, c_low[k].data());
      highest = highest | (high + (max(step_x, 0) + max(step_y, 0)) * (tile_size - 1));
      lowest = lowest | (low + (min(step_x, 0) + min(step_y, 0)) * (tile_size - 1));
    }
    store(box.left, left.data());
    store(box.top, top.data());
    store(box.right, right.data());
    store(box.bottom, bottom.data());
    miss_tile = to_bits(highest < 0);
    cover_tile = to_bits(lowest >= 0);
  }

  std::array<PerLane<int>, 3> a, b, c_high, c_low;  // `c_high` and `c_low` are the extremes of c over the samples.
  std::array<std::array<PerLane<int>, Samples>, 3> c;
  PerLane<int> left, top, right, bottom;
  std::uint32_t miss_tile, cover_tile;  // The triangles that trivially reject and trivially accept the tile.
};

// Clamps bounding boxes to the tile, and makes them relative to the tile's corner.
TESSERA_INLINE Boxes within_tile(const Boxes& box, Point tile) {
  return {max(box.left - tile.x, 0), max(box.top - tile.y, 0), min(box.right - tile.x, tile_size - 1),
          min(box.bottom - tile.y, tile_size - 1)};
}

// Each level of the hierarchy divides a square into 4 x 4 children.
constexpr int child_count = 16;

// The masks of a square's children that are fully and partly covered. A child in neither mask is outside the triangle.
struct Classification {
  unsigned inside, partial;
};

// The edge functions of one triangle of a packet. Each test spreads the 16 children of a square over the SIMD lanes.
template <int Samples>
class Edges {
 public:
  TESSERA_INLINE Edges(const PacketEdges<Samples>& packet, int lane) : packet_(packet), lane_(lane) {
    for (int k = 0; k < 3; ++k) steps_[k] = child_columns(0) * a(k) + child_rows(0) * b(k);
  }

  [[nodiscard]] TESSERA_INLINE Point first_pixel() const { return {packet_.left[lane_], packet_.top[lane_]}; }
  [[nodiscard]] TESSERA_INLINE Point last_pixel() const { return {packet_.right[lane_], packet_.bottom[lane_]}; }
  [[nodiscard]] TESSERA_INLINE bool covers_tile() const { return (packet_.cover_tile >> lane_ & 1) != 0; }

  // Returns the children, each `Size` pixels wide, that the triangle's bounding box overlaps. The box must overlap at
  // least one child.
  template <int Size>
  [[nodiscard]] TESSERA_INLINE unsigned reached(Point corner) const {
    constexpr int bits = std::countr_zero(unsigned{Size});
    return children_between(
        std::max(first_pixel().x - corner.x, 0) >> bits, std::max(first_pixel().y - corner.y, 0) >> bits,
        std::min((last_pixel().x - corner.x) >> bits, 3), std::min((last_pixel().y - corner.y) >> bits, 3));
  }

  // Evaluates each edge at each child's trivial-reject corner (the sample farthest inside the edge) and trivial-accept
  // corner (the sample farthest outside).
  template <int Size>
  [[nodiscard]] TESSERA_INLINE Classification classify(Point corner) const {
    unsigned outside = 0, not_inside = 0;
    for (int first = 0; first < child_count; first += lanes) {
      Int highest = 0, lowest = 0;
      for (int k = 0; k < 3; ++k) {
        const Int base =
            (steps_[k] << std::countr_zero(unsigned{Size})) + step_to(k, child_corner(corner, first, Size));
        highest = highest | (base + (packet_.c_high[k][lane_] + (std::max(a(k), 0) + std::max(b(k), 0)) * (Size - 1)));
        lowest = lowest | (base + (packet_.c_low[k][lane_] + (std::min(a(k), 0) + std::min(b(k), 0)) * (Size - 1)));
      }
      outside |= to_bits(highest < 0) << first;
      not_inside |= to_bits(lowest < 0) << first;
    }
    return {~not_inside & 0xffff, not_inside & ~outside};
  }

  // The samples of a cell that the triangle covers.
  struct Coverage {
    [[nodiscard]] TESSERA_INLINE Mask at(int sample, int first) const {
      Int sides = 0;
      for (int k = 0; k < 3; ++k) {
        const Int at_pixels = at_first[k] + edges.step_to(k, child_corner({0, 0}, first, 1));
        sides = sides | (at_pixels + edges.packet_.c[k][sample][edges.lane_]);
      }
      return sides >= 0;
    }

    const Edges& edges;
    std::array<Int, 3> at_first;  // The value of a x + b y for the cell's first vector of pixels.
  };

  [[nodiscard]] TESSERA_INLINE Coverage coverage(Point cell) const {
    return {*this, {steps_[0] + step_to(0, cell), steps_[1] + step_to(1, cell), steps_[2] + step_to(2, cell)}};
  }

 private:
  [[nodiscard]] TESSERA_INLINE int a(int k) const { return packet_.a[k][lane_]; }
  [[nodiscard]] TESSERA_INLINE int b(int k) const { return packet_.b[k][lane_]; }
  [[nodiscard]] TESSERA_INLINE int step_to(int k, Point pixel) const { return a(k) * pixel.x + b(k) * pixel.y; }

  const PacketEdges<Samples>& packet_;
  int lane_;
  std::array<Int, 3> steps_;  // Each edge function's step from child 0 to each lane's child, for one-pixel children.
};

TESSERA_SIMD_END
