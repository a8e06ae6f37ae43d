#include "render/sight.simd.h"

#include "core/tile.simd.h"
#include "shade/sieves.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Fills a cell's samples from pixel `first` on, and says whether any ray has hit.
TESSERA_INLINE bool trace_pixels(const FrameJob& job, int samples, Int column, Int row, CellSamples* cell, int first,
                                 Stats& stats) {
  const View& view = job.snapshot.view;
  const Mask in_frame = (column < view.size.width) & (row < view.size.height);
  bool any_hit = false;
  for (int s = 0; s < samples; ++s) {
    const Point place = samples == 1 ? sample_pattern<1>[0] : sample_pattern<max_samples>[s];
    const Hits hits = look(job.snapshot, job.traced, column, row, place, in_frame);
    const Mask hit = hits.instance != no_instance;
    store(hits.instance, &cell[s].instance[first]);
    store(hits.triangle, &cell[s].triangle[first]);
    store(select(hit, view.perspective ? 1.0f / hits.distance : -hits.distance, 0.0f), &cell[s].nearness[first]);
    any_hit |= any(hit);
  }
  stats.rays += static_cast<unsigned>(samples * count(in_frame));
  return any_hit;
}

}  // namespace

Hits look(const Snapshot& snapshot, const TracedScene& scene, Int column, Int row, Point eighths, Mask active) {
  const View& view = snapshot.view;
  const Rays rays = camera_rays(view, to_float(column) + static_cast<float>(eighths.x) / 8,
                                to_float(row) + static_cast<float>(eighths.y) / 8);
  return closest_hits(scene, {rays, view.near_depth, view.far_depth, active}, BackFaces::none,
                      PixelSieve(snapshot, column, row));
}

void trace_tile(const FrameJob& job, int samples, Worker& worker) {
  VisibilityTile& visibility = worker.visibility;
  visibility.drawn_blocks = 0;
  for (int block = 0; block < children; ++block) {
    for (int at = 0; at < block_pixels; at += lanes) {
      const int first = at % children;
      const Point cell = child_corner(child_corner({0, 0}, block, block_size), at / children, cell_size);
      const Int column = child_columns(first) + (visibility.corner.x + cell.x),
                row = child_rows(first) + (visibility.corner.y + cell.y);
      CellSamples* cell_samples = samples == 1 ? visibility.cell<1>(cell) : visibility.cell<max_samples>(cell);
      if (trace_pixels(job, samples, column, row, cell_samples, first, worker.stats))
        visibility.drawn_blocks |= 1u << block;
    }
  }
}

void trace_loose_pixels(const FrameJob& job, Worker& worker) {
  LoosePixels& pixels = worker.loose;
  for (int at = 0; at < pixels.count; at += lanes) {
    trace_pixels(job, job.snapshot.view.samples, load(&pixels.x[at]), load(&pixels.y[at]),
                 pixels.cells[at / children].data(), at % children, worker.stats);
  }
}

TESSERA_SIMD_END
