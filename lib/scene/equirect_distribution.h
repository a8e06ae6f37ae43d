#pragma once

#include <vector>

#include "core/sample_warp.h"
#include "scene/equirect_map.h"

namespace tessera {

// A piecewise-constant distribution for importance sampling of an equirectangular map. Its cells are grouped into
// tiles. A sampler chooses a tile with probabilities of its own, and then a cell of that tile by the cell's power.
struct EquirectDistribution {
  static constexpr int tile_levels = 4;
  static constexpr Size tiles{1 << tile_levels, 1 << (tile_levels - 1)};
  static constexpr int tile_count = tiles.width * tiles.height;

  EquirectDistribution() = default;
  explicit EquirectDistribution(const EquirectMap& equirect);

  [[nodiscard]] Size cells() const { return {1 << levels, 1 << (levels - 1)}; }

  int levels = 0;
  SampleWarp warp;
  std::vector<float> pmfs_in_tile;  // For each cell, its probability within its tile.
  std::vector<float> tile_powers;   // For each tile, the integral of its brightness over its solid angle.
};

}  // namespace tessera
