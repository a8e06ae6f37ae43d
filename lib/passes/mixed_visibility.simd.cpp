#include "passes/mixed_visibility.simd.h"

#include <array>

#include "core/bits.h"
#include "core/tile.simd.h"
#include "passes/primary_rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE void copy_samples(Mask where, const CellSamples& from, CellSamples& to, int first) {
  store(where, load(&from.reversed_z[first]), &to.reversed_z[first]);
  store(where, load(&from.instance[first]), &to.instance[first]);
  store(where, load(&from.triangle[first]), &to.triangle[first]);
}

// A point or a line can overhang the lens's valid area. The samples there have no ray, so they cannot be shaded.
void erase_outside_valid_area(const ViewConstants& view, int samples, VisibilityBuffer& buffer) {
  for (const int block : SetBits(buffer.drawn_blocks)) {
    const Point corner = child_corner(buffer.corner, block, block_size);
    for (int at = 0; at < block_pixels; at += lanes) {
      const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
      for (int s = 0; s < samples; ++s) {
        int* instances = &buffer.cell(samples, block, at / pixels_per_cell)[s].instance[at % pixels_per_cell];
        if (none(load(instances) != no_instance)) continue;
        const Rays rays = rays_through(view, column, row, sample_position(s, samples));
        store(~is_finite(rays.direction.x), Int(no_instance), instances);
      }
    }
  }
}

// Traces the camera rays of a block, and keeps their hits where the rasterizer has drawn nothing nearer.
void add_traced_block(const RenderContext& context, const SurfaceQuery& query, int block, VisibilityBuffer& buffer) {
  constexpr float tie = 1.00001f;  // A point or a line shows on a coincident triangle.
  const Point corner = child_corner(buffer.corner, block, block_size);
  const Mask undrawn = first_lanes(buffer.is_drawn(block) ? 0 : lanes);
  std::array<CellSamples, max_samples> traced;
  for (int at = 0; at < block_pixels; at += lanes) {
    const int first = at % pixels_per_cell;
    const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
    if (trace_pixels(context, query.samples, query.traced_alpha_test(), column, row, traced.data(), first))
      buffer.drawn_blocks |= 1u << block;
    for (int s = 0; s < query.samples; ++s) {
      CellSamples& own = buffer.cell(query.samples, block, at / pixels_per_cell)[s];
      const Mask nearer = load(&traced[s].reversed_z[first]) > tie * load(&own.reversed_z[first]);
      copy_samples(undrawn | (load(&own.instance[first]) == no_instance) | nearer, traced[s], own, first);
    }
  }
}

}  // namespace

void MixedVisibility::find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) {
  raster_.find_nearest(query, buffer);
  const auto timed = context_.timer.scope(&Timings::trace);
  erase_outside_valid_area(context_.snapshot.view, query.samples, buffer);
  for (int block = 0; block < blocks_per_tile; ++block) add_traced_block(context_, query, block, buffer);
}

// The rasterizer and the tracer round differently, so neither can go on from a layer of the other: it could skip a
// surface, or repeat one. Each goes on from its own last layer, its cursor, as in the merging of two sorted lists.
void MixedVisibility::find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) {
  const ViewConstants& view = context_.snapshot.view;
  VisibilityBuffer &last_rasterized = cursors_[0], &last_traced = cursors_[1];
  for (int cell = 0; cell < blocks_per_tile * cells_per_block * view.samples; ++cell) {
    for (int first = 0; first < pixels_per_cell; first += lanes) {
      // A traced layer holds a negated distance. Both cursors start at the layer in front of all surfaces.
      const Float key = load(&previous.cells[cell].reversed_z[first]);
      copy_samples(key > 0.0f, previous.cells[cell], last_rasterized.cells[cell], first);
      copy_samples((key <= 0.0f) | (key == nearest_reversed_z), previous.cells[cell], last_traced.cells[cell], first);
    }
  }
  raster_.find_next_layer(skipped, last_rasterized, layer);
  erase_outside_valid_area(view, view.samples, layer);
  traced_.find_next_layer(skipped, last_traced, layer);
}

TESSERA_SIMD_END
