#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/batch.h"
#include "core/pixel_set.h"

namespace tessera {

// One value for each pixel of a tile, as [pixel][block]. All blocks take the same steps, so they fill a vector's lanes.
template <class T>
using Plane = std::array<Aligned<T, children>, block_pixels>;

// Some pixels of each block of a tile.
using TileSet = std::array<PixelSet, children>;

// A sample's home is 16 times its number in its block, plus that of the block. For a pixel it is the place in a plane.
constexpr int home_of(int block, int sample) { return sample * children + block; }
constexpr unsigned block_at(unsigned home) { return home % children; }
constexpr unsigned sample_at(unsigned home) { return home / children; }

template <class T>
T& at_home(Plane<T>& plane, unsigned home) {
  return plane[sample_at(home)][block_at(home)];
}

using Homes = std::span<const int>;
using HomeList = std::array<int, std::size_t{children} * batch_capacity>;

// The pixels of a tile that selective sampling knows so far.
struct SparseTile {
  static constexpr int mixed = -1;  // the object of a pixel that shows several

  std::array<Plane<float>, 8> values;
  Plane<int> object;
  Plane<float> nearness;

  // For values that are light yet to be reflected: a pixel's brightness is `base + weight * value`, with 1 for white.
  Plane<float> base, weight;

  HomeList chosen, sorted;  // those to sample next
};

}  // namespace tessera
