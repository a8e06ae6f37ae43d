#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "raster/bins.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Of the `pixels` of the cell whose corner in the frame is `cell`, those at which a masked triangle is solid.
using AlphaTest = unsigned (*)(const Snapshot& snapshot, int instance, int triangle, Point cell, unsigned pixels);

// Finds the nearest triangle at each sample of the tile at `visibility.corner`. Among equally near ones the highest
// instance wins, and then the highest triangle, so the order of `entries` does not matter.
// `samples` is 1 or 4, and at most the view's.
void rasterize(const Snapshot& snapshot, std::span<const DrawOrder::Item> entries, int samples, AlphaTest alpha_test,
               VisibilityTile& visibility);

TESSERA_SIMD_END
