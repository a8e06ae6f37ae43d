// The coverage of points, which are drawn as screen-aligned squares.
#pragma once

#include "core/tile.simd.h"
#include "raster/edges.simd.h"

TESSERA_SIMD_BEGIN

// A packet of points within one tile, after `as_squares` has expanded them.
template <int Samples>
class alignas(64) PacketSquares {
 public:
  // `box` holds each square's bounding box, as `within_tile` returns it.
  TESSERA_INLINE PacketSquares(const Triangles& t, const Boxes& box, Point tile) {
    store(t.x[0] - tile.x * subpixels, left_.data()), store(t.x[1] - tile.x * subpixels, right_.data());
    store(t.y[0] - tile.y * subpixels, top_.data()), store(t.y[1] - tile.y * subpixels, bottom_.data());
    store(box.left & -cell_size, first_column_.data()), store(box.right, last_column_.data());
    store(box.top & -cell_size, first_row_.data()), store(box.bottom, last_row_.data());
  }

  // Paints the square in one lane. coverage.simd.h describes the painter.
  template <class Painter>
  TESSERA_INLINE void cover(int lane, Painter& painter) const {
    for (int y = first_row_[lane]; y <= last_row_[lane]; y += cell_size) {
      for (int x = first_column_[lane]; x <= last_column_[lane]; x += cell_size)
        painter.paint({x, y}, Coverage{*this, lane, {x, y}});
    }
  }

 private:
  struct Coverage {
    [[nodiscard]] TESSERA_INLINE Mask at(int sample, int first) const {
      const Point offset = sample_pattern<Samples>[sample];
      const Int x = ((child_columns(first) + cell.x) << subpixel_bits) + offset.x * (subpixels / 8);
      const Int y = ((child_rows(first) + cell.y) << subpixel_bits) + offset.y * (subpixels / 8);
      return ((x - all.left_[lane]) | (all.right_[lane] - x) | (y - all.top_[lane]) | (all.bottom_[lane] - y)) >= 0;
    }

    const PacketSquares& all;
    int lane;
    Point cell;
  };

  PerLane<int> left_, right_, top_, bottom_;  // Inclusive, tile-relative bounds in subpixels.
  PerLane<int> first_column_, last_column_, first_row_, last_row_;
};

TESSERA_SIMD_END
