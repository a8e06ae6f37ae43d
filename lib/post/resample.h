// Image scaling with a separable filter of four taps.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

// For each column or row of the result: the first of its four consecutive source pixels, and their weights. The arrays
// are padded, so that a whole vector can be read at the end.
struct Taps {
  std::vector<int> first;
  std::array<std::vector<float>, 4> weights;
};

template <class Pixel>
struct ResampleJob {
  ImageView<const Pixel> from;
  ImageView<Pixel> to;
  Taps columns, rows;
  bool opaque;
};

// The part of the result that one task computes. Its four source rows fit in the L1 cache.
constexpr Size resample_tile_size{256, 64};

struct ResampleKernels {
  void (*color)(const ResampleJob<Rgba8>& job, Point corner);
  void (*linear)(const ResampleJob<RgbaFloat>& job, Point corner);
};

// Each side of `from` must be at least 4, and less than twice that side of `to`. `opaque` promises that all source
// pixels are opaque. 8-bit colour uses the Catmull-Rom filter. Radiance is interpolated bilinearly, since a cubic would
// ring around a highlight.
void resample(const ResampleKernels& kernels, ImageView<const Rgba8> from, ImageView<Rgba8> to, bool opaque);
void resample(const ResampleKernels& kernels, ImageView<const RgbaFloat> from, ImageView<RgbaFloat> to, bool opaque);

}  // namespace tessera
