// Blended surfaces are peeled off a tile one layer at a time, from the front. So each sample gets them in its own
// order, however they cross, and no memory grows with their number.
#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/stopwatch.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"

TESSERA_SIMD_BEGIN

// Fills the worker's blended tile with all that lies before its visibility tile.
void peel_transparent_layers(const FrameJob& job, std::span<const DrawOrder::Item> entries, ThreadScratch& scratch,
                             Stopwatch& watch);

// Adds a shaded wave, which was collected from a block of `layer`, behind what the blended tile has.
void add_layer(const FrameJob& job, const VisibilityBuffer& layer, int block, Wavefront& wavefront,
               TransparentLayers& tile);

TESSERA_SIMD_END
