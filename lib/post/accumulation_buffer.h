// Pixels that are not finished yet: sums of their samples, each multiplied by its share.
#pragma once

#include <tessera/image.h>

#include <array>
#include <cstddef>

#include "core/buffer.h"
#include "core/tile.h"

namespace tessera {

namespace accum {
enum Id {
  radiance = 0,  // three: radiance
  lit_coverage = 3,
  unlit,          // three: colours that are final
  alpha = 7,      // the share of the background that does not show
  depth,          // not a sum: that of the nearest surface
  tone_mapped,    // three: lit and unlit together, with each sample tone mapped
  bloom = 12,     // three: radiance that bloom adds
  coverage = 15,  // as `alpha`, but with glass hiding all; no canvas keeps it
  count
};
}

// In the order of a batch's pixels.
using BlockSums = std::array<Aligned<float, block_pixels>, accum::count>;

// What is still to be done to a canvas's pixels.
struct PostSteps {
  bool tone_map;  // `tone_mapped` is not known, since samples have been averaged before tone mapping
  bool bloom;
};

// A frame's, row by row, for the effects that read a pixel's neighbours. A plane takes no memory until it is
// used.
class AccumulationBuffer {
 public:
  // `origin` is the corner of a block in the frame. Rows count from there.
  void resize(Size size, Point origin = {});

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] float* row(int plane, int y) { return &planes_[plane][stride_ * y]; }
  [[nodiscard]] const float* row(int plane, int y) const { return &planes_[plane][stride_ * y]; }

  // Each copies the planes from `begin` up to `end`, of the block at `corner`.
  void put(const BlockSums& sums, Point corner, int begin, int end);
  void get(BlockSums& sums, Point corner, int begin, int end) const;

 private:
  Size size_;
  Point origin_{};
  std::size_t stride_ = 0;
  std::array<Buffer<float>, accum::coverage> planes_;  // padded to whole blocks
};

}  // namespace tessera
