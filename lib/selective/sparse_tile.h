#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/batch.h"
#include "core/pixel_set.h"

namespace tessera {

// One value for each pixel of a tile, as [pixel][block]. All blocks take the same steps, so they fill a vector's lanes.
template <class T>
using TilePlane = std::array<Aligned<T, blocks_per_tile>, block_pixels>;

// A sample's home is 16 times its number in its block, plus that of the block. For a pixel it is the place in a plane.
constexpr int sample_index(int block, int sample) { return sample * blocks_per_tile + block; }
constexpr unsigned block_at(unsigned index) { return index % blocks_per_tile; }
constexpr unsigned sample_at(unsigned index) { return index / blocks_per_tile; }

template <class T>
T& at_index(TilePlane<T>& plane, unsigned index) {
  return plane[sample_at(index)][block_at(index)];
}

using SampleIndices = std::span<const int>;
using SampleIndexList = std::array<int, std::size_t{blocks_per_tile} * batch_capacity>;

// The pixels of a tile that selective sampling knows so far.
struct SparseTile {
  static constexpr int mixed = -1;  // the object of a pixel that shows several

  std::array<TilePlane<float>, 8> values;
  TilePlane<int> object;
  TilePlane<float> reversed_z;

  // For values that are light yet to be reflected: a pixel's brightness is `base + weight * value`, with 1 for white.
  TilePlane<float> base, weight;

  SampleIndexList chosen, sorted;  // those to sample next
};

}  // namespace tessera
