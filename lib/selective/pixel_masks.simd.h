// Sets and lists of a tile's pixels, as selective sampling needs them.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>

#include "core/bits.h"
#include "core/shuffle.simd.h"
#include "selective/sparse_tile.h"

TESSERA_SIMD_BEGIN

// Vector forms of `sample_index`, `block_at` and `sample_at`.
TESSERA_INLINE Int sample_indices_from(int block, int first) {
  return (lane_index() << 4) + sample_index(block, first);
}
TESSERA_INLINE Int blocks_at(Int indices) { return indices & (blocks_per_tile - 1); }
TESSERA_INLINE Int samples_at(Int indices) { return indices >> 4; }

// A `TileSet` transposed: for each pixel, a set of blocks.
class BlockMasks {
 public:
  BlockMasks() = default;
  TESSERA_INLINE explicit BlockMasks(const TileSet& set) {
    for (int block = 0; block < blocks_per_tile; ++block) std::ranges::copy(set[block], rows_[block].begin());
    transpose_bits(rows_);
  }

  int& operator[](unsigned pixel) { return rows_[pixel % pixels_per_cell][pixel / pixels_per_cell]; }
  int operator[](unsigned pixel) const { return rows_[pixel % pixels_per_cell][pixel / pixels_per_cell]; }

  TESSERA_INLINE void add_to(TileSet& set) const {
    Rows cells = rows_;
    transpose_bits(cells);
    for (int block = 0; block < blocks_per_tile; ++block) {
      for (int cell = 0; cell < cells_per_block; ++cell) set[block][cell] |= cells[block][cell];
    }
  }

  // Lists the pixels along a Hilbert curve, since the cost of a ray packet grows with the area that it spans.
  SampleIndices list(SampleIndexList& indices) const {
    static constexpr std::array<int, cells_per_block> curve{0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3};
    Rows cells = rows_;
    transpose_bits(cells);
    std::size_t size = 0;
    for (const int block : curve) {
      unsigned occupied = 0;  // A bit for each position on the curve whose cell has pixels.
      for (int i = 0; i < cells_per_block; i += lanes)
        occupied |= to_bits(table_lookup(cells[block], load(&curve[i])) != 0) << i;
      for (const int position : SetBits(occupied)) {
        for (int cell = curve[position], first = 0; first < pixels_per_cell; first += lanes) {
          const Mask some = from_bits(cells[block][cell] >> first);
          Compactor{some}(sample_indices_from(block, cell * pixels_per_cell + first), &indices[size]);
          size += count(some);
        }
      }
    }
    return {indices.data(), size};
  }

 private:
  using Rows = std::array<Aligned<int, cells_per_block>, blocks_per_tile>;  // Each cell has a column.

  // Transposes the 16 x 16 bit matrix of each column, by swapping ever smaller submatrices.
  TESSERA_INLINE static void transpose_bits(Rows& rows) {
    for (int cell = 0; cell < cells_per_block; cell += lanes) {
#pragma GCC unroll 4
      for (int side = 8, low = 0x00ff; side > 0; side /= 2, low ^= low << side) {
#pragma GCC unroll 16
        for (int row = 0; row < blocks_per_tile; ++row) {
          if ((row & side) != 0) continue;
          int *upper = &rows[row][cell], *lower = &rows[row + side][cell];
          const Int swap = ((load(upper) >> side) ^ load(lower)) & low;
          store(load(upper) ^ (swap << side), upper);
          store(load(lower) ^ swap, lower);
        }
      }
    }
  }

  Rows rows_{};
};

// A counting sort by instance. Chosen pixels cluster along edges, so an unsorted vector would hold both sides of an
// edge: the shader would run twice, and the rays would be incoherent. Instances that share a bucket stay mixed, which
// only costs time.
TESSERA_INLINE void sort_by_instance(const auto& items, const auto& instance_of, SampleIndexList& sorted) {
  constexpr unsigned buckets = 128;
  std::array<int, buckets> starts{};
  for (const int item : items) ++starts[instance_of(item) % buckets];
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
  for (const int item : items) sorted[starts[instance_of(item) % buckets]++] = item;
}

TESSERA_SIMD_END
