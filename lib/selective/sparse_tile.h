#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "core/batch.h"
#include "core/pixel_set.h"

namespace tessera {

// One value for each pixel of a tile, as [pixel][block]. All blocks take the same refinement steps, so each block can
// have one SIMD lane.
template <class T>
using TilePlane = std::array<Aligned<T, blocks_per_tile>, block_pixels>;

// A sample index identifies a sample within a tile. For a pixel's first sample, it is also the offset in a `TilePlane`.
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
  static constexpr int mixed = -1;  // The `object` of a pixel that shows several instances.

  std::array<TilePlane<float>, 8> values;
  TilePlane<int> object;
  TilePlane<float> reversed_z;

  // For `Quantity::radiance`, a pixel's brightness is `base + weight * value`, where 1 is white.
  TilePlane<float> base, weight;

  SampleIndexList chosen, sorted;  // The samples to take next, before and after `sort_by_instance`.
};

}  // namespace tessera
