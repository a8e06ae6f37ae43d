#pragma once

#include <tessera/frame.h>

#include <memory>
#include <vector>

#include "adapt/sparse_tile.h"
#include "core/tile.h"
#include "core/wave.h"
#include "raster/bins.h"
#include "scene/snapshot.h"

namespace tessera {

// One thread's working memory, kept from frame to frame. A tile goes through it from top to bottom.
struct Worker {
  Bins bins;
  DrawOrder order;
  VisibilityTile visibility{};
  std::vector<Wave> waves;    // one, or one for each block of a tile whose light is sampled selectively
  std::vector<Wave> bounced;  // one for each bounce
  std::vector<const Lamp*> lamps;

  // For selective sampling.
  std::unique_ptr<SparseTile> sparse;
  LoosePixels loose{};
  TileSet interpolated{};

  // This thread's part of the frame's counts, and the times of the tiles that it timed.
  Stats stats;
};

}  // namespace tessera
