// Turns the visibility buffer into batches of shading samples.
#pragma once

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Fills the wavefront's batch with one shading sample for each triangle in each pixel, and returns the number of
// samples. As in MSAA with centroid sampling, a sample lies at the centroid of the triangle's coverage, so it stays on
// the triangle.
int collect(const ViewConstants& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront);
int collect(const ViewConstants& view, const ScatteredPixels& pixels, Wavefront& wavefront);

// Works like `collect`, for a visibility buffer with one sample in each pixel, whatever the view's sample count is.
void collect_centers(const ViewConstants& view, const VisibilityBuffer& visibility, int block, Wavefront& wavefront);
void collect_centers(const ViewConstants& view, const ScatteredPixels& pixels, Wavefront& wavefront);

TESSERA_SIMD_END
