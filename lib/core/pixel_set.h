#pragma once

#include <array>

#include <cstdint>

#include "core/tile.h"

namespace tessera {

// Some of a block's pixels, as a mask for each cell.
using PixelSet = std::array<std::uint16_t, children>;

inline bool contains(const PixelSet& set, int pixel) { return (set[pixel / children] >> pixel % children & 1) != 0; }

}  // namespace tessera
