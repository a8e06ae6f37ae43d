// The accumulation buffer holds pixels that are not encoded yet, as weighted sums of their samples.
#pragma once

#include <tessera/image.h>

#include <array>
#include <cstddef>

#include "core/buffer.h"
#include "core/tile.h"

namespace tessera {

// The planes of a pixel. A colour takes three planes in a row.
namespace accum {
enum Id {
  radiance = 0,      // RGB: the radiance of lit surfaces.
  lit_coverage = 3,  // The fraction of the pixel that `radiance` covers.
  unlit,             // RGB: unlit colours, which skip exposure and tone mapping.
  alpha = 7,         // The fraction of the background that is hidden.
  depth,             // The depth of the nearest surface. This is not a sum.
  tone_mapped,       // RGB: lit and unlit samples, each tone mapped before the sum.
  bloom = 12,        // RGB: the radiance that bloom adds.
  coverage = 15,     // Like `alpha`, but glass counts as opaque. Only `BlockSums` has this plane.
  count
};
}

// The planes of one block. Pixels are indexed by `pixel_number`.
using BlockSums = std::array<Aligned<float, block_pixels>, accum::count>;

// The steps that remain when the accumulation buffer is encoded.
struct PostSteps {
  bool tone_map_means;  // True if samples were averaged before tone mapping, so that `accum::tone_mapped` is not valid.
  bool bloom;
};

// The planes of a whole frame, row by row, for the effects that read a pixel's neighbours. A plane takes no memory
// until it is used.
class AccumulationBuffer {
 public:
  // `origin` is the position of the buffer's first pixel in the frame, and must be the corner of a block. `row` counts
  // from there.
  void resize(Size size, Point origin = {});

  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] float* row(int plane, int y) { return &planes_[plane][stride_ * y]; }
  [[nodiscard]] const float* row(int plane, int y) const { return &planes_[plane][stride_ * y]; }

  // Each function copies the planes in [`begin`, `end`) of the block whose corner in the frame is `corner`.
  void put(const BlockSums& sums, Point corner, int begin, int end);
  void get(BlockSums& sums, Point corner, int begin, int end) const;

 private:
  Size size_;
  Point origin_{};
  std::size_t stride_ = 0;
  std::array<Buffer<float>, accum::coverage> planes_;  // Each plane is padded to whole blocks.
};

}  // namespace tessera
