#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Makes a batch with one sample for each triangle that each pixel of a block shows, and says how many that is.
// A sample lies amid the part of its pixel that its triangle has, so it never strays off the triangle.
int collect(const View& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront);
int collect(const View& view, const ScatteredPixels& pixels, Wavefront& wavefront);

// The same, from a tile that has one sample in each pixel, whatever the view has.
void collect_centers(const View& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront);

TESSERA_SIMD_END
