// Visibility by rays from the camera.
#pragma once

#include "core/tile.h"
#include "render/job.h"
#include "render/worker.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// What the rays through one point of each lane's pixel meet. The point is given in eighths of a pixel.
Hits look(const Snapshot& snapshot, const TracedScene& scene, Int column, Int row, Point eighths, Mask active,
          float blend_cutoff);

// Does what `rasterize` does, for the worker's visibility tile.
void trace_tile(const FrameJob& job, int samples, float blend_cutoff, Worker& worker);

// The same, for the blended surfaces after the `last`. It leaves each one's distance, negated, in place of its
// nearness.
void trace_layer(const FrameJob& job, const VisibilityTile& last, VisibilityTile& layer, Stats& stats);

// The same, for the worker's loose pixels, in a scene with no blending.
void trace_loose_pixels(const FrameJob& job, Worker& worker);

TESSERA_SIMD_END
