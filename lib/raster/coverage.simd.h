// Hierarchical rasterization with three cases. A square outside the triangle is skipped (trivial reject), a square
// inside is filled without further edge tests (trivial accept), and only a partly covered square is subdivided.
//
// The coverage goes to a painter, which has these members:
//   unsigned visible_blocks(blocks)      returns the subset of `blocks` in which the triangle may be visible
//   void paint(Point cell, coverage)     `coverage.at(s, first)` is sample s of the cell's pixels from `first` on
#pragma once

#include <bit>
#include <cstdint>

#include "core/bits.h"
#include "raster/edges.simd.h"

TESSERA_SIMD_BEGIN

// The coverage of a trivially accepted cell, in which every sample is covered.
struct WholeCell {
  [[nodiscard]] TESSERA_INLINE static Mask at(int /*sample*/, int /*first*/) { return Int(0) == 0; }
};

// A cell's coverage mask. Bit 16 s + p stands for sample s of pixel p.
struct CoverageBits {
  [[nodiscard]] TESSERA_INLINE Mask at(int sample, int first) const {
    return from_bits(bits >> (pixels_per_cell * sample + first));
  }

  std::uint64_t bits;
};

template <int Samples>
TESSERA_INLINE std::uint64_t as_bits(const auto& coverage) {
  std::uint64_t bits = 0;
  for (int s = 0; s < Samples; ++s) {
    for (int first = 0; first < pixels_per_cell; first += lanes)
      bits |= std::uint64_t{to_bits(coverage.at(s, first))} << (pixels_per_cell * s + first);
  }
  return bits;
}

TESSERA_INLINE Classification among(Classification classes, unsigned wanted) {
  return {classes.inside & wanted, classes.partial & wanted};
}

// With up to this many cells, testing the samples of each cell is faster than classifying the cells first.
constexpr int max_unclassified_cells = 4;

// Paints the part of the triangle that lies in a square of 4 x 4 cells.
template <int Samples, class Painter>
TESSERA_INLINE void cover_cells(const Edges<Samples>& edges, Point corner, Painter& painter) {
  const unsigned reached = edges.template reached<cell_size>(corner);
  Classification cells{0, reached};
  if (std::popcount(reached) > max_unclassified_cells) {
    cells = among(edges.template classify<cell_size>(corner), reached);
    for (const int cell : SetBits(cells.inside)) painter.paint(child_corner(corner, cell, cell_size), WholeCell{});
  }
  for (const int cell : SetBits(cells.partial)) {
    const Point at = child_corner(corner, cell, cell_size);
    painter.paint(at, edges.coverage(at));
  }
}

// Paints the part of the triangle that lies in a tile. A triangle that fits in one block skips the block level.
template <int Samples, class Painter>
TESSERA_INLINE void cover(const Edges<Samples>& edges, Painter& painter) {
  const Point first{edges.first_pixel().x & -cell_size, edges.first_pixel().y & -cell_size};
  if (((edges.last_pixel().x - first.x) | (edges.last_pixel().y - first.y)) < block_size) {
    return cover_cells(edges, first, painter);
  }

  const Classification classes =
      edges.covers_tile() ? Classification{0xffff, 0} : edges.template classify<block_size>({0, 0});
  const Classification blocks = among(classes, painter.visible_blocks(edges.template reached<block_size>({0, 0})));
  for (const int block : SetBits(blocks.inside)) {
    const Point corner = child_corner({0, 0}, block, block_size);
    for (int y = 0; y < block_size; y += cell_size) {
#pragma GCC unroll 4
      for (int x = 0; x < block_size; x += cell_size) painter.paint({corner.x + x, corner.y + y}, WholeCell{});
    }
  }
  for (const int block : SetBits(blocks.partial)) cover_cells(edges, child_corner({0, 0}, block, block_size), painter);
}

TESSERA_SIMD_END
