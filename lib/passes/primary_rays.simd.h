// Visibility by rays from the camera.
#pragma once

#include "core/tile.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// What the rays through one point of each lane's pixel meet. The point is given in eighths of a pixel.
Hits trace_primary_rays(const Snapshot& snapshot, const TracedScene& scene, Int column, Int row, Point eighths,
                        Mask active, float blend_cutoff);

// Fills a cell's samples from pixel `first` on, and says whether any ray has hit. The pixels may lie
// anywhere, and those beyond the frame get no ray.
bool trace_pixels(const FrameJob& job, int samples, float blend_cutoff, Int column, Int row, CellSamples* cell,
                  int first, Stats& stats);

// Does what `rasterize` does, for the worker's visibility tile.
void trace_tile(const FrameJob& job, int samples, float blend_cutoff, ThreadScratch& scratch);

// The same, for the blended surfaces after the `last`. It leaves each one's distance, negated, in place of its
// nearness.
void trace_layer(const FrameJob& job, const VisibilityBuffer& last, VisibilityBuffer& layer, Stats& stats);

TESSERA_SIMD_END
