// The division of a frame into tiles, and the visibility buffer of one tile.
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

// Returns the top left corner of a child that is `size` pixels wide.
constexpr Point child_corner(Point parent, int child, int size) {
  return {parent.x + (child & 3) * size, parent.y + (child >> 2) * size};
}

// These convert between a pixel's position in its block and its number there. Pixels are numbered cell by cell.
constexpr Point pixel_position(int number) {
  return child_corner(child_corner({0, 0}, number / pixels_per_cell, cell_size), number % pixels_per_cell, 1);
}
constexpr int pixel_number(Point position) {
  return (position.y / cell_size * 4 + position.x / cell_size) * pixels_per_cell + position.y % cell_size * 4 +
         position.x % cell_size;
}

// The MSAA sample positions, in eighths of a pixel from the pixel's top left corner.
template <int Samples>
constexpr std::array<Point, Samples> sample_pattern = {{{4, 4}}};
template <>
inline constexpr std::array<Point, 4> sample_pattern<4> = {{{3, 7}, {7, 5}, {1, 3}, {5, 1}}};

constexpr Point sample_position(int sample, int samples) {
  return samples == 1 ? sample_pattern<1>[0] : sample_pattern<max_samples>[sample];
}

// One sample of each pixel of a cell.
struct CellSamples {
  Aligned<float, pixels_per_cell> reversed_z;  // See `ViewConstants::reversed_z`.
  Aligned<int, pixels_per_cell> instance;      // An index into the `DrawTable`, or `no_instance`.
  Aligned<int, pixels_per_cell> triangle;      // The triangle's index in the mesh's input order.
};

constexpr int no_instance = 0;

// A reversed Z against which every depth test fails. Depth peeling uses it to mask out finished samples.
constexpr float nearest_reversed_z = std::numeric_limits<float>::max();

// A visibility buffer for a list of pixels at any positions. Each 16 consecutive pixels are stored as one cell.
struct ScatteredPixels {
  int count;                        // A multiple of 16. The padding pixels lie outside the frame.
  Aligned<int, block_pixels> x, y;  // Frame coordinates.
  std::array<std::array<CellSamples, max_samples>, cells_per_block> cells;
};

// The visibility buffer of a tile: the depth, instance and triangle at each sample.
struct VisibilityBuffer {
  static constexpr int cells_across = tile_size / cell_size;

  // Returns the first sample of the cell whose corner is `at`, relative to the tile. The cell's other samples follow
  // it.
  template <int Samples>
  [[nodiscard]] CellSamples* cell(Point at) {
    constexpr int cell_bits = std::countr_zero(unsigned{cell_size});
    return &cells[(std::ptrdiff_t{at.y} * (cells_across / cell_size) + (at.x >> cell_bits)) * Samples];
  }
  template <int Samples>
  [[nodiscard]] const CellSamples* cell(Point at) const {
    return const_cast<VisibilityBuffer*>(this)->cell<Samples>(at);
  }

  // Returns the first sample of cell `number` of `block`, for a sample count that is known only at run time.
  [[nodiscard]] CellSamples* cell(int samples, int block, int number) {
    const Point at = child_corner(child_corner({0, 0}, block, block_size), number, cell_size);
    return samples == 1 ? cell<1>(at) : cell<max_samples>(at);
  }
  [[nodiscard]] const CellSamples* cell(int samples, int block, int number) const {
    return const_cast<VisibilityBuffer*>(this)->cell(samples, block, number);
  }

  // These return the reversed Z without the depth bias of back faces, for a cell of a buffer with one sample for each
  // pixel.
  [[nodiscard]] float* unbiased_z_of(const CellSamples& cell) { return unbiased_z[&cell - cells.data()].data(); }
  [[nodiscard]] const float* true_reversed_z(const CellSamples& cell) const {
    return has_unbiased_z ? unbiased_z[&cell - cells.data()].data() : cell.reversed_z.data();
  }

  [[nodiscard]] bool is_drawn(int block) const { return (drawn_blocks >> block & 1) != 0; }

  Point corner;           // The tile's top left corner in the frame.
  unsigned drawn_blocks;  // A bit for each block. Other blocks are empty, whatever their cells hold.
  std::array<CellSamples, std::size_t{blocks_per_tile} * cells_per_block * max_samples> cells;

  // The rasterizer keeps these for the depth output, in tiles that have back faces.
  bool has_unbiased_z;
  std::array<Aligned<float, pixels_per_cell>, std::size_t{blocks_per_tile} * cells_per_block> unbiased_z;
};

}  // namespace tessera
