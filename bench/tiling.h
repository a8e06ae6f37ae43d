// The interface between the tiling benchmark and its SIMD code.
#pragma once

#include <tessera/image.h>

#include <array>
#include <cstdint>
#include <vector>

#include "core/tile.h"

namespace tessera::bench {

enum class Tiling { three_cases, two_cases, flat };

constexpr Size tiling_frame{640, 480};

// The triangles whose bounds touch one tile, laid out as one long packet.
struct TileWork {
  Point corner;
  int count, stride;
  std::vector<int> words;
};

// The sum of each cell's coverage masks. A sample that is missed or painted twice changes the sum.
using Coverage = std::array<std::uint64_t, std::size_t{blocks_per_tile} * cells_per_block>;

using CoverTile = void (*)(const TileWork& tile, Tiling tiling, int samples, Coverage& coverage);

}  // namespace tessera::bench
