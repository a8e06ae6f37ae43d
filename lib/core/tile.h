// How a frame is divided, and what is visible in one tile.
//
// A tile of 64 x 64 pixels holds 16 blocks of 16 x 16, a block 16 cells of 4 x 4, and a cell 16 pixels. At each level
// the 16 children are numbered row by row, and a set of them is a mask of 16 bits.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <limits>

#include "core/plain.h"

namespace tessera {

constexpr int tile_size = 64, block_size = 16, cell_size = 4;
constexpr int blocks_per_tile = 16, cells_per_block = 16, pixels_per_cell = 16;
constexpr unsigned all_blocks = (1u << blocks_per_tile) - 1;
constexpr int block_pixels = block_size * block_size;
constexpr int max_samples = 4;

struct Point {
  int x, y;
};

// The corner of a child that is `size` pixels wide.
constexpr Point child_corner(Point parent, int child, int size) {
  return {parent.x + (child & 3) * size, parent.y + (child >> 2) * size};
}

// A pixel's place in its block, and its number there: pixels are counted cell by cell.
constexpr Point pixel_position(int number) {
  return child_corner(child_corner({0, 0}, number / pixels_per_cell, cell_size), number % pixels_per_cell, 1);
}
constexpr int pixel_number(Point position) {
  return (position.y / cell_size * 4 + position.x / cell_size) * pixels_per_cell + position.y % cell_size * 4 +
         position.x % cell_size;
}

// Where a pixel's samples lie, in eighths of a pixel from its top left corner.
template <int Samples>
constexpr std::array<Point, Samples> sample_pattern = {{{4, 4}}};
template <>
inline constexpr std::array<Point, 4> sample_pattern<4> = {{{3, 7}, {7, 5}, {1, 3}, {5, 1}}};

constexpr Point sample_position(int sample, int samples) {
  return samples == 1 ? sample_pattern<1>[0] : sample_pattern<max_samples>[sample];
}

// One sample of each pixel of a cell.
struct CellSamples {
  Aligned<float, pixels_per_cell> reversed_z;  // see `View::reversed_z`
  Aligned<int, pixels_per_cell> instance;      // index into the `DrawTable`, or `no_instance`
  Aligned<int, pixels_per_cell> triangle;      // in the order of the mesh's input
};

constexpr int no_instance = 0;

// The nearness of a sample that no triangle can win.
constexpr float closed_sample = std::numeric_limits<float>::max();

// Which triangle is at each sample of some pixels that lie anywhere. Each 16 of them stand as a cell.
struct ScatteredPixels {
  int count;                        // a multiple of 16, filled up with pixels outside the frame
  Aligned<int, block_pixels> x, y;  // in the frame
  std::array<std::array<CellSamples, max_samples>, cells_per_block> cells;
};

// Which triangle is at each sample of a tile.
struct VisibilityBuffer {
  static constexpr int cells_across = tile_size / cell_size;

  // The first sample of the cell whose corner is `at`, counted from the tile's own. Its other samples follow it.
  template <int Samples>
  [[nodiscard]] CellSamples* cell(Point at) {
    constexpr int cell_bits = std::countr_zero(unsigned{cell_size});
    return &cells[(std::ptrdiff_t{at.y} * (cells_across / cell_size) + (at.x >> cell_bits)) * Samples];
  }
  template <int Samples>
  [[nodiscard]] const CellSamples* cell(Point at) const {
    return const_cast<VisibilityBuffer*>(this)->cell<Samples>(at);
  }

  // The same, for a number of samples that is not known at compile time, and for a cell of a block.
  [[nodiscard]] CellSamples* cell(int samples, int block, int number) {
    const Point at = child_corner(child_corner({0, 0}, block, block_size), number, cell_size);
    return samples == 1 ? cell<1>(at) : cell<max_samples>(at);
  }
  [[nodiscard]] const CellSamples* cell(int samples, int block, int number) const {
    return const_cast<VisibilityBuffer*>(this)->cell(samples, block, number);
  }

  [[nodiscard]] bool is_drawn(int block) const { return (drawn_blocks >> block & 1) != 0; }

  Point corner;           // in the frame
  unsigned drawn_blocks;  // any other block is empty, whatever its cells hold
  std::array<CellSamples, std::size_t{blocks_per_tile} * cells_per_block * max_samples> cells;
};

}  // namespace tessera
