// The order in which half-frame forwarding draws tiles.
#pragma once

#include <tessera/image.h>

#include <array>
#include <vector>

#include "core/tile.h"

namespace tessera {

enum class TileKind { plain, complex, text };

// What is seen in one tile of a finished picture, at every fourth pixel of every fourth row.
struct TileEdges {
  static constexpr int step = 4, side = tile_size / step;

  TileEdges() = default;
  TileEdges(ImageView<const Rgba8> image, Point corner);

  // The change of the histograms, as the mean of an 8-bit difference.
  [[nodiscard]] float motion_since(const TileEdges& before) const;

  std::array<int, side> vertical{}, horizontal{};  // the strength of the edges in each column, and in each row
  float brightness = 0;
  TileKind kind = TileKind::plain;
};

struct TileState {
  TileEdges edges;
  float motion = 0;
};

// For each tile of a grid: the greater, the sooner. Motion spreads across edges to the neighbours, and a region of
// text goes together.
std::vector<float> tile_priorities(const std::vector<TileState>& tiles, Size grid);

}  // namespace tessera
