// The coverage of points, which are upright squares.
#pragma once

#include "core/tile.simd.h"
#include "raster/edges.simd.h"

TESSERA_SIMD_BEGIN

// A packet of `as_squares` within one tile.
template <int Samples>
class alignas(64) PacketSquares {
 public:
  // `box` holds each square's pixels within the tile, counted from its corner.
  TESSERA_INLINE PacketSquares(const Triangles& t, const Boxes& box, Point tile) {
    store(t.x[0] - tile.x * subpixels, left_.data()), store(t.x[1] - tile.x * subpixels, right_.data());
    store(t.y[0] - tile.y * subpixels, top_.data()), store(t.y[1] - tile.y * subpixels, bottom_.data());
    store(box.left & -cell_size, first_column_.data()), store(box.right, last_column_.data());
    store(box.top & -cell_size, first_row_.data()), store(box.bottom, last_row_.data());
  }

  // The painter is as for triangles.
  template <class Painter>
  TESSERA_INLINE void cover(int lane, Painter& painter) const {
    for (int y = first_row_[lane]; y <= last_row_[lane]; y += cell_size) {
      for (int x = first_column_[lane]; x <= last_column_[lane]; x += cell_size)
        painter.paint({x, y}, sample_mask(lane, {x, y}));
    }
  }

 private:
  [[nodiscard]] TESSERA_INLINE std::uint64_t sample_mask(int lane, Point cell) const {
    std::uint64_t mask = 0;
    for (int first = 0; first < children; first += lanes) {
      const Int column = (child_columns(first) + cell.x) << subpixel_bits, row = (child_rows(first) + cell.y)
                                                                                 << subpixel_bits;
      for (int s = 0; s < Samples; ++s) {
        const Int x = column + sample_pattern<Samples>[s].x * (subpixels / 8),
                  y = row + sample_pattern<Samples>[s].y * (subpixels / 8);
        const Int sides = (x - left_[lane]) | (right_[lane] - x) | (y - top_[lane]) | (bottom_[lane] - y);
        mask |= std::uint64_t{to_bits(sides > -1)} << (children * s + first);
      }
    }
    return mask;
  }

  PerLane<int> left_, right_, top_, bottom_;  // in subpixels
  PerLane<int> first_column_, last_column_, first_row_, last_row_;
};

TESSERA_SIMD_END
