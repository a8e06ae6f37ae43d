// Visibility by rays from the camera.
#pragma once

#include "core/tile.h"
#include "render/job.h"
#include "render/worker.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// What the rays through one point of each lane's pixel meet. The point is given in eighths of a pixel.
Hits look(const Snapshot& snapshot, const TracedScene& scene, Int column, Int row, Point eighths, Mask active);

// Does what `rasterize` does, for the worker's visibility tile.
void trace_tile(const FrameJob& job, int samples, Worker& worker);

// The same, for its loose pixels.
void trace_loose_pixels(const FrameJob& job, Worker& worker);

TESSERA_SIMD_END
