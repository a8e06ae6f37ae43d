#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Of the `pixels` of the cell whose corner in the frame is `cell`, those at whose centre a masked triangle is solid.
unsigned solid_pixels(const Snapshot& snapshot, int instance, int triangle, Point cell, unsigned pixels);

TESSERA_SIMD_END
