// The order in which half-frame forwarding draws tiles.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

enum class TileKind { plain, complex, text };

// The edge histograms of one tile of a finished image, sampled at every fourth pixel of every fourth row.
struct TileEdges {
  static constexpr int step = 4, side = tile_size / step;

  TileEdges() = default;
  TileEdges(ImageView<const Rgba8> image, Point corner);

  // Returns the change of the histograms and of the brightness, as a mean difference in 8-bit steps.
  [[nodiscard]] float motion_since(const TileEdges& before) const;

  std::array<int, side> vertical{}, horizontal{};  // The edge strength in each column, and in each row.
  float brightness = 0;
  TileKind kind = TileKind::plain;
};

struct TileState {
  TileEdges edges;
  float motion = 0;
};

// Returns a priority for each tile of a grid; tiles with a higher priority are drawn sooner. Motion spreads to
// neighbouring tiles, perpendicular to a tile's edges, and all tiles of a text region get the same priority.
std::vector<float> tile_priorities(const std::vector<TileState>& tiles, Size grid);

}  // namespace tessera
