#pragma once

#include "core/pixel_set.h"
#include "core/shuffle.simd.h"

TESSERA_SIMD_BEGIN

// The numbers of a set's pixels, in order: for (const int pixel : PixelsOf(set)).
// It lists them without a branch for each, since those could not be predicted.
class PixelsOf {
 public:
  TESSERA_INLINE explicit PixelsOf(const PixelSet& set) {
    if (set == PixelSet{}) return;
    for (int at = 0; at < block_pixels; at += lanes) {
      const Mask chosen = from_bits(set[at / children] >> at % children);
      Compactor{chosen}(lane_index() + at, &numbers_[size_]);
      size_ += count(chosen);
    }
  }

  [[nodiscard]] const int* begin() const { return numbers_.data(); }
  [[nodiscard]] const int* end() const { return numbers_.data() + size_; }

 private:
  std::array<int, block_pixels + lanes> numbers_;
  int size_ = 0;
};

TESSERA_SIMD_END
