// Scaling pictures.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

// For each column or row of the result, the four in a row of the source that make it up. A vector more can be read.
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

// A task's part of the result. Its four rows of sources fit the first cache.
constexpr Size resample_tile_size{256, 64};

struct ResampleKernels {
  void (*color)(const ResampleJob<Rgba8>& job, Point corner);
  void (*linear)(const ResampleJob<RgbaFloat>& job, Point corner);
};

// Each side of `from` is at least 4, and less than twice that of `to`. `opaque` says that all its pixels are. Colours
// go through a sharp cubic; radiance, which would ring around a highlight, is interpolated linearly.
void resample(const ResampleKernels& kernels, ImageView<const Rgba8> from, ImageView<Rgba8> to, bool opaque);
void resample(const ResampleKernels& kernels, ImageView<const RgbaFloat> from, ImageView<RgbaFloat> to, bool opaque);

}  // namespace tessera
