#pragma once

#include <tessera/frame.h>

#include <vector>

#include "core/batch.h"
#include "core/tile.h"
#include "raster/bins.h"
#include "scene/snapshot.h"

namespace tessera {

// One thread's working memory, kept from frame to frame. A tile goes through it from top to bottom.
struct Worker {
  Bins bins;
  DrawOrder order;
  VisibilityTile visibility{};
  SampleBatch batch{};
  PixelShares shares{};
  GBuffer gbuffer{};
  std::vector<const Lamp*> lamps;
  Radiance radiance{};

  // This thread's part of the frame's counts, and the times of the tiles that it timed.
  Stats stats;
};

}  // namespace tessera
