#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "raster/bins.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Of some pixels of the frame, those at which a triangle with alpha is solid.
using AlphaTest = Mask (*)(const Snapshot& snapshot, const Draw& draw, int triangle, Int column, Int row, Mask active);

// Which entries are drawn, and how.
struct RasterPass {
  [[nodiscard]] bool takes(const BinEntry& entry) const { return (entry.traits & (needed | skipped)) == needed; }

  int samples;  // 1 or 4, and at most the view's
  AlphaTest alpha_test;
  unsigned needed = 0, skipped = 0;  // traits
  // If given, only triangles with alpha that come after these are drawn, and `visibility` is not cleared first.
  const VisibilityBuffer* last_layer = nullptr;
};

// Finds the nearest triangle at each sample of the tile at `visibility.corner`. Among equally near ones the highest
// instance wins, and then the highest triangle, so the order of `entries` does not matter.
void rasterize(const Snapshot& snapshot, const DrawTable& draws, std::span<const DrawOrder::Item> entries,
               const RasterPass& pass, VisibilityBuffer& visibility);

TESSERA_SIMD_END
