#include "core/tile.simd.h"
#include "passes/primary_rays.simd.h"
#include "passes/visibility.simd.h"
#include "shade/any_hit_filters.simd.h"

TESSERA_SIMD_BEGIN

void TracedVisibility::find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) {
  const auto timed = context_.timer.scope(&Timings::trace);
  const AlphaTestOptions alpha = query.traced_alpha_test();
  buffer.drawn_blocks = 0;
  buffer.has_unbiased_z = false;
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Point corner = child_corner(buffer.corner, block, block_size);
    for (int at = 0; at < block_pixels; at += lanes) {
      const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
      if (trace_pixels(context_, query.samples, alpha, column, row,
                       buffer.cell(query.samples, block, at / pixels_per_cell), at % pixels_per_cell))
        buffer.drawn_blocks |= 1u << block;
    }
  }
}

// A layer keeps the negated sort distance of each hit in place of its reversed Z, so that the next layer starts exactly
// there. A sample without a hit is left as it is.
void TracedVisibility::find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) {
  const auto timed = context_.timer.scope(&Timings::trace);
  constexpr float tie = 1.000002f;  // A blended surface shows on a coincident opaque one.
  const ViewConstants& view = context_.snapshot.view;
  const AlphaTestOptions alpha{blend_cutoff_for::faint, context_.snapshot.effects.texture_anisotropy,
                               (skipped & trait::glass) != 0};
  for (int at = 0; at < blocks_per_tile * block_pixels; at += lanes) {
    const int block = at / block_pixels, cell = at / pixels_per_cell % cells_per_block, first = at % pixels_per_cell;
    const Point corner = child_corner(layer.corner, block, block_size);
    const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
    for (int s = 0; s < view.samples; ++s) {
      const CellSamples& before = previous.cell(view.samples, block, cell)[s];
      CellSamples& own = layer.cell(view.samples, block, cell)[s];
      const Float limit = load(&own.reversed_z[first]);
      const Mask open = (limit < nearest_reversed_z) & (column < view.size.width) & (row < view.size.height);
      if (none(open)) continue;
      const Segments segments{rays_through(view, column, row, sample_position(s, view.samples)), view.near_depth,
                              tie * (view.perspective ? 1.0f / limit : -limit), open};
      const Hits hits = next_blended_hits(context_.scene, segments,
                                          {load(&before.instance[first]), load(&before.triangle[first]), 0.0f,
                                           -load(&before.reversed_z[first]), 0.0f, 0.0f},
                                          PrimaryRayFilter(view, context_.draws, column, row, alpha));
      const Mask hit = hits.instance != no_instance;
      store(hit, hits.instance, &own.instance[first]);
      store(hit, hits.triangle, &own.triangle[first]);
      store(hit, -hits.sort_distance, &own.reversed_z[first]);
      context_.stats.rays += count(open);
    }
  }
}

TESSERA_SIMD_END
