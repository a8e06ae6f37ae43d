// Camera rays through pixels. Their hits go into the cells of a visibility buffer.
#pragma once

#include "core/tile.h"
#include "integrators/render_context.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// Returns the rays through one sample of each lane's pixel. The sample's position is given in eighths of a pixel.
TESSERA_INLINE Rays rays_through(const ViewConstants& view, Int column, Int row, Point eighths) {
  return camera_rays(view, to_float(column) + static_cast<float>(eighths.x) / 8,
                     to_float(row) + static_cast<float>(eighths.y) / 8);
}

// Traces one sample of each lane's pixel.
Hits trace_primary_rays(const Snapshot& snapshot, const DrawTable& draws, const TracedScene& scene, Int column, Int row,
                        Point eighths, Mask active, AlphaTestOptions alpha);

// Traces all samples of each lane's pixel into a cell, from the cell's pixel `first` on. Returns whether any ray has
// hit. The pixels may lie anywhere, and those outside the frame get no ray.
bool trace_pixels(const RenderContext& context, int samples, AlphaTestOptions alpha, Int column, Int row,
                  CellSamples* cell, int first);

TESSERA_SIMD_END
