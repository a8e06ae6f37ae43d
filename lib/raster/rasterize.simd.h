// Rasterization of one tile's binned triangles into the visibility buffer.
#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "raster/bins.h"
#include "scene/any_hit_filter.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Returns the `active` pixels at which the triangle passes the alpha test. The coordinates are relative to the frame.
using AlphaTest = Mask (*)(const ViewConstants& view, const Draw& draw, int triangle, AlphaTestOptions options,
                           Int column, Int row, Mask active);

// The state of a rasterization pass: which bin entries it draws, and how.
struct RasterPass {
  [[nodiscard]] bool accepts(const BinEntry& entry) const { return (entry.traits & (needed | skipped)) == needed; }

  int samples;  // The samples per pixel: 1 or 4, and no more than the view has.
  AlphaTest alpha_test;
  AlphaTestOptions alpha_options{};
  unsigned needed = 0, skipped = 0;  // An entry is drawn if it has all `needed` traits and no `skipped` trait.
  bool for_depth_output = false;  // If true, `samples` is 1, and `VisibilityBuffer::unbiased_z` is kept if necessary.
  // For depth peeling. If this layer is given, triangles with alpha are drawn only where they lie behind it, and
  // `visibility` is not cleared first.
  const VisibilityBuffer* previous_layer = nullptr;
};

// Finds the nearest triangle at each sample of the tile at `visibility.corner`. Among equally near ones a front face
// wins, then the highest instance, and then the highest triangle, so the order of `entries` does not matter.
void rasterize(const ViewConstants& view, const DrawTable& draws, std::span<const DrawOrder::Item> entries,
               const RasterPass& pass, VisibilityBuffer& visibility);

TESSERA_SIMD_END
