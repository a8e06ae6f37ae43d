// Batches the alpha tests of one triangle. A small triangle covers few pixels of each cell, so the pixels of several
// cells are compacted into full SIMD vectors.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>

#include "core/bits.h"
#include "core/shuffle.simd.h"
#include "core/tile.simd.h"

TESSERA_SIMD_BEGIN

class AlphaTestQueue {
 public:
  // `pixels` is the mask of the cell's pixels that need the test. `covered` has the layout of `CoverageBits`.
  TESSERA_INLINE void add(Point cell, unsigned pixels, std::uint64_t covered) {
    cells_[cell_count_++] = {cell, pixels, covered};
    for (int first = 0; first < pixels_per_cell; first += lanes) {
      const Mask some = from_bits(pixels >> first);
      Compactor{some}((child_rows(first) + cell.y) << 16 | (child_columns(first) + cell.x), &positions_[pixel_count_]);
      pixel_count_ += count(some);
    }
  }

  [[nodiscard]] bool is_empty() const { return cell_count_ == 0; }
  [[nodiscard]] bool is_full() const { return pixel_count_ > max_pixels - pixels_per_cell; }

  // Calls `alpha_test(column, row, active)` on all queued pixels, and then `keep(cell, covered)` with the samples that
  // remain in each cell. The queue is empty afterwards.
  TESSERA_INLINE void flush(const auto& alpha_test, const auto& keep) {
    store(Int(0), &positions_[pixel_count_]);
    std::uint64_t results = 0;
    for (int at = 0; at < pixel_count_; at += lanes) {
      const Int position = load(&positions_[at]);
      results |= std::uint64_t{to_bits(alpha_test(position & 0xffff, position >> 16, first_lanes(pixel_count_ - at)))}
                 << at;
    }
    for (const auto& [cell, pixels, covered] : std::span(cells_).first(cell_count_)) {
      const unsigned kept = deposit(static_cast<unsigned>(results), pixels);
      results >>= std::popcount(pixels);
      if (kept != 0) keep(cell, covered & (kept * std::uint64_t{0x0001000100010001}));
    }
    cell_count_ = pixel_count_ = 0;
  }

 private:
  static constexpr int max_pixels = 64;  // The results must fit in a 64-bit mask.

  // Parallel bit deposit (PDEP): scatters the low bits of `bits` to the positions that are set in `mask`.
  TESSERA_INLINE static unsigned deposit(unsigned bits, unsigned mask) {
    if ((mask & (mask + 1)) == 0) return bits & mask;
    const unsigned all = (1u << std::popcount(mask)) - 1;
    if ((bits & all) == 0) return 0;
    if ((bits & all) == all) return mask;
    unsigned moved = 0;
    for (const int position : SetBits(mask)) {
      moved |= (bits & 1) << position;
      bits >>= 1;
    }
    return moved;
  }

  struct Cell {
    Point corner;
    unsigned pixels;
    std::uint64_t covered;
  };

  std::array<Cell, max_pixels> cells_;
  std::array<int, max_pixels + lanes> positions_;  // Tile-relative pixels, packed as row << 16 | column.
  int cell_count_ = 0, pixel_count_ = 0;
};

TESSERA_SIMD_END
