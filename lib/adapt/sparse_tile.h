#pragma once

#include <array>

#include "core/pixel_set.h"

namespace tessera {

// One value for each pixel of a tile, as [pixel][block]. All blocks take the same steps, so they fill a vector's lanes.
template <class T>
using Plane = std::array<Aligned<T, children>, block_pixels>;

// Some pixels of each block of a tile.
using TileSet = std::array<PixelSet, children>;

// The pixels of a tile that selective sampling knows so far.
struct SparseTile {
  static constexpr int mixed = -1;  // the object of a pixel that shows several

  std::array<Plane<float>, 8> values;
  Plane<int> object;
  Plane<float> nearness;

  // For values that are light yet to be reflected: a pixel's brightness is `base + weight * value`, with 1 for white.
  Plane<float> base, weight;
};

}  // namespace tessera
