#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "core/tile.h"

namespace tessera {

// Some of a block's pixels, as a mask for each cell.
using PixelSet = std::array<std::uint16_t, children>;

inline bool contains(const PixelSet& set, int pixel) { return (set[pixel / children] >> pixel % children & 1) != 0; }

// The numbers of a set's pixels, in order: for (const int pixel : PixelsOf(set)).
class PixelsOf {
 public:
  explicit PixelsOf(const PixelSet& set) {
    // Four cells at a time, since the end of each inner loop is a branch that cannot be predicted.
    for (int cell = 0; cell < children; cell += 4) {
      std::uint64_t bits = 0;
      for (int i = 0; i < 4; ++i) bits |= std::uint64_t{set[cell + i]} << i * children;
      for (; bits != 0; bits &= bits - 1)
        numbers_[size_++] = static_cast<std::uint8_t>(cell * children + std::countr_zero(bits));
    }
  }

  [[nodiscard]] const std::uint8_t* begin() const { return numbers_.data(); }
  [[nodiscard]] const std::uint8_t* end() const { return numbers_.data() + size_; }

 private:
  std::array<std::uint8_t, block_pixels> numbers_;
  int size_ = 0;
};

}  // namespace tessera
