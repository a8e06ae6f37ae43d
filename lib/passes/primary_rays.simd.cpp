#include "passes/primary_rays.simd.h"

#include "core/tile.simd.h"
#include "shade/any_hit_filters.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Rays rays_through(const View& view, Int column, Int row, Point eighths) {
  return camera_rays(view, to_float(column) + static_cast<float>(eighths.x) / 8,
                     to_float(row) + static_cast<float>(eighths.y) / 8);
}

}  // namespace

Hits trace_primary_rays(const Snapshot& snapshot, const TracedScene& scene, Int column, Int row, Point eighths,
                        Mask active, float blend_cutoff) {
  const View& view = snapshot.view;
  return closest_hits(scene, {rays_through(view, column, row, eighths), view.near_depth, view.far_depth, active},
                      BackFaces::none, PrimaryRayFilter(snapshot, column, row, blend_cutoff));
}

bool trace_pixels(const FrameJob& job, int samples, float blend_cutoff, Int column, Int row, CellSamples* cell,
                  int first, Stats& stats) {
  const View& view = job.snapshot.view;
  const Mask in_frame = (column < view.size.width) & (row < view.size.height);
  bool any_hit = false;
  for (int s = 0; s < samples; ++s) {
    const Hits hits =
        trace_primary_rays(job.snapshot, job.traced, column, row, sample_position(s, samples), in_frame, blend_cutoff);
    const Mask hit = hits.instance != no_instance;
    store(hits.instance, &cell[s].instance[first]);
    store(hits.triangle, &cell[s].triangle[first]);
    store(select(hit, view.perspective ? 1.0f / hits.distance : -hits.distance, 0.0f), &cell[s].reversed_z[first]);
    any_hit |= any(hit);
  }
  stats.rays += static_cast<unsigned>(samples * count(in_frame));
  return any_hit;
}

void trace_tile(const FrameJob& job, int samples, float blend_cutoff, ThreadScratch& scratch) {
  VisibilityBuffer& visibility = scratch.visibility;
  visibility.drawn_blocks = 0;
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Point corner = child_corner(visibility.corner, block, block_size);
    for (int at = 0; at < block_pixels; at += lanes) {
      const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
      if (trace_pixels(job, samples, blend_cutoff, column, row, visibility.cell(samples, block, at / pixels_per_cell),
                       at % pixels_per_cell, scratch.stats))
        visibility.drawn_blocks |= 1u << block;
    }
  }
}

void trace_layer(const FrameJob& job, const VisibilityBuffer& last, VisibilityBuffer& layer, Stats& stats) {
  constexpr float tie = 1.000002f;  // a blended surface shows on an opaque one in the same place
  const View& view = job.snapshot.view;
  for (int at = 0; at < blocks_per_tile * block_pixels; at += lanes) {
    const int block = at / block_pixels, cell = at / pixels_per_cell % cells_per_block, first = at % pixels_per_cell;
    const Point corner = child_corner(layer.corner, block, block_size);
    const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
    for (int s = 0; s < view.samples; ++s) {
      const CellSamples& before = last.cell(view.samples, block, cell)[s];
      CellSamples& own = layer.cell(view.samples, block, cell)[s];
      const Float limit = load(&own.reversed_z[first]);
      const Mask open = (limit < closed_sample) & (column < view.size.width) & (row < view.size.height);
      if (none(open)) continue;
      const Segments segments{rays_through(view, column, row, sample_position(s, view.samples)), view.near_depth,
                              tie * (view.perspective ? 1.0f / limit : -limit), open};
      const Hits hits = next_blended_hits(
          job.traced, segments,
          {load(&before.instance[first]), load(&before.triangle[first]), -load(&before.reversed_z[first]), 0.0f, 0.0f},
          PrimaryRayFilter(job.snapshot, column, row, blend_cutoff_for::faint));
      store(hits.instance, &own.instance[first]);
      store(hits.triangle, &own.triangle[first]);
      store(-hits.distance, &own.reversed_z[first]);
      stats.rays += count(open);
    }
  }
}

TESSERA_SIMD_END
