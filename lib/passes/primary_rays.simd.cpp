#include "passes/primary_rays.simd.h"

#include "shade/any_hit_filters.simd.h"

TESSERA_SIMD_BEGIN

Hits trace_primary_rays(const Snapshot& snapshot, const DrawTable& draws, const TracedScene& scene, Int column, Int row,
                        Point eighths, Mask active, AlphaTestOptions alpha) {
  const ViewConstants& view = snapshot.view;
  return closest_hits(scene, {rays_through(view, column, row, eighths), view.near_depth, view.far_depth, active},
                      BackFaces::none, PrimaryRayFilter(view, draws, column, row, alpha));
}

bool trace_pixels(const RenderContext& context, int samples, AlphaTestOptions alpha, Int column, Int row,
                  CellSamples* cell, int first) {
  const ViewConstants& view = context.snapshot.view;
  const Mask in_frame = (column < view.size.width) & (row < view.size.height);
  bool any_hit = false;
  for (int s = 0; s < samples; ++s) {
    const Hits hits = trace_primary_rays(context.snapshot, context.draws, context.scene, column, row,
                                         sample_position(s, samples), in_frame, alpha);
    const Mask hit = hits.instance != no_instance;
    store(hits.instance, &cell[s].instance[first]);
    store(hits.triangle, &cell[s].triangle[first]);
    store(select(hit, view.perspective ? 1.0f / hits.distance : -hits.distance, 0.0f), &cell[s].reversed_z[first]);
    any_hit |= any(hit);
  }
  context.stats.rays += static_cast<unsigned>(samples * count(in_frame));
  return any_hit;
}

TESSERA_SIMD_END
