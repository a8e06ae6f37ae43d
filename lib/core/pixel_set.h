#pragma once

#include <array>
#include <cstdint>

#include "core/tile.h"

namespace tessera {

// A set of a block's pixels, as a 16-bit mask for each cell.
using PixelSet = std::array<std::uint16_t, cells_per_block>;

// A set of a tile's pixels, as a `PixelSet` for each block.
using TileSet = std::array<PixelSet, blocks_per_tile>;

inline bool contains(const PixelSet& set, int pixel) {
  return (set[pixel / pixels_per_cell] >> pixel % pixels_per_cell & 1) != 0;
}

}  // namespace tessera
