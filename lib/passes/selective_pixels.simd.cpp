#include "passes/selective_pixels.simd.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <span>

#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "passes/primary_rays.simd.h"
#include "post/encode.simd.h"
#include "selective/refinement.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The first plane of each output image in a `SparseTile`, and the number of planes that an image takes.
constexpr int color_planes = 0, linear_planes = 4, planes_per_image = 4;

TileSet pixels_in_frame(Size frame, Point corner) {
  TileSet set{};
  for (int block = 0; block < blocks_per_tile; ++block) {
    for (int at = 0; at < block_pixels; at += lanes) {
      const int first = at % pixels_per_cell;
      const Point cell = child_corner(child_corner(corner, block, block_size), at / pixels_per_cell, cell_size);
      set[block][at / pixels_per_cell] |=
          to_bits((child_columns(first) < frame.width - cell.x) & (child_rows(first) < frame.height - cell.y)) << first;
    }
  }
  return set;
}

// Samples chosen pixels in full batches, and puts what they show into the sparse tile.
class PixelSampler {
 public:
  PixelSampler(const SelectivePixelPass& pass, Point corner)
      : pass_(pass),
        context_(pass.context),
        scratch_(pass.scratch),
        samples_(context_.snapshot.view.samples),
        corner_(corner) {}

  void sample(SampleIndices indices) {
    SampleIndexList& order = scratch_.tile.sorted;
    trace(indices);
    sort_by_instance(
        std::views::iota(0, static_cast<int>(indices.size())),
        [&](std::size_t entry) { return hits_of(entry)->instance[entry % pixels_per_cell]; }, order);

    for (std::size_t at = 0; at < indices.size(); at += block_pixels) {
      const auto group = std::span(order).subspan(at, std::min<std::size_t>(block_pixels, indices.size() - at));
      take_hits(group);
      for (int& entry : group) entry = indices[entry];
      shade_pixels(group);
    }
  }

 private:
  [[nodiscard]] TESSERA_INLINE Int columns(Int indices) const {
    return corner_.x + (blocks_at(indices) & 3) * block_size + pixel_columns(samples_at(indices));
  }
  [[nodiscard]] TESSERA_INLINE Int rows(Int indices) const {
    return corner_.y + (blocks_at(indices) >> 2) * block_size + pixel_rows(samples_at(indices));
  }

  // The visibility buffer holds the hits, in the order of the list.
  [[nodiscard]] CellSamples* hits_of(std::size_t entry) const {
    return &pass_.hits.cells[entry / pixels_per_cell * samples_];
  }

  void trace(SampleIndices indices) const {
    const auto timed = context_.timer.scope(&Timings::trace);
    const int size = static_cast<int>(indices.size());
    for (int at = 0; at < size; at += lanes) {
      const Int index = load(&indices[at]);
      trace_pixels(context_, samples_, {blend_cutoff_for::half, context_.snapshot.effects.texture_anisotropy},
                   select(first_lanes(size - at), columns(index), max_frame_size), rows(index), hits_of(at),
                   at % pixels_per_cell);
    }
  }

  void take_hits(std::span<const int> entries) const {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const CellSamples* from = hits_of(entries[i]);
      const std::size_t lane = i % pixels_per_cell, from_lane = static_cast<std::size_t>(entries[i]) % pixels_per_cell;
      for (CellSamples& to : std::span(scratch_.pixels.cells[i / pixels_per_cell]).first(samples_)) {
        to.reversed_z[lane] = from->reversed_z[from_lane];
        to.instance[lane] = from->instance[from_lane];
        to.triangle[lane] = from++->triangle[from_lane];
      }
    }
  }

  void shade_pixels(SampleIndices indices) {
    locate(indices);
    keep_surfaces(indices);
    context_.stats.samples_shaded += collect(context_.snapshot.view, scratch_.pixels, pass_.wavefront);
    pass_.shader.shade(pass_.wavefront);
    keep_colors(indices);
  }

  void keep_colors(SampleIndices indices) const {
    const auto timed = context_.timer.scope(&Timings::encode);
    const Wavefront& wavefront = pass_.wavefront;
    BlockPixels pixels;
    // The pixels are scattered, but the background of this pass is the same at every corner.
    msaa_resolve_color(wavefront.radiance, wavefront.sample_weights, pass_.output, corner_, pixels);
    keep_values(indices, pixels, color_planes);
    if (pass_.output.targets.linear.empty()) return;
    msaa_resolve_linear(wavefront.radiance, wavefront.sample_weights, pass_.output, corner_, pixels);
    keep_values(indices, pixels, linear_planes);
  }

  void locate(SampleIndices indices) const {
    ScatteredPixels& scattered = scratch_.pixels;
    const int size = static_cast<int>(indices.size());
    scattered.count = divide_up(size, pixels_per_cell) * pixels_per_cell;
    for (int at = 0; at < size; at += lanes) {
      store(columns(load(&indices[at])), &scattered.x[at]);
      store(rows(load(&indices[at])), &scattered.y[at]);
    }
    std::fill(scattered.x.begin() + size, scattered.x.begin() + scattered.count, max_frame_size);
  }

  void keep_surfaces(SampleIndices indices) const {
    SparseTile& tile = scratch_.tile;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const auto& cell = scratch_.pixels.cells[i / pixels_per_cell];
      int object = cell[0].instance[i % pixels_per_cell];
      for (int s = 1; s < samples_; ++s)
        object = cell[s].instance[i % pixels_per_cell] == object ? object : SparseTile::mixed;
      at_index(tile.object, indices[i]) = object;
      at_index(tile.reversed_z, indices[i]) = cell[0].reversed_z[i % pixels_per_cell];
    }
  }

  void keep_values(SampleIndices indices, const BlockPixels& pixels, int first_plane) const {
    TilePlane<float>* planes = &scratch_.tile.values[first_plane];
    for (int c = 0; c < planes_per_image; ++c) {
      for (std::size_t i = 0; i < indices.size(); ++i) at_index(planes[c], indices[i]) = pixels[c][i];
    }
  }

  const SelectivePixelPass& pass_;
  const RenderContext& context_;
  SelectiveScratch& scratch_;
  int samples_;
  Point corner_;
};

void write_planes(const TilePlane<float>* planes, decltype(write_color)* write, const FrameOutput& output,
                  Point corner) {
  std::array<BlockPixels, blocks_per_tile> blocks;
  for (int c = 0; c < planes_per_image; ++c)
    transpose(&planes[c], blocks_per_tile, block_pixels, blocks_per_tile, &blocks[0][c],
              sizeof(BlockPixels) / sizeof(float));
  for (int block = 0; block < blocks_per_tile; ++block)
    write(blocks[block], output, child_corner(corner, block, block_size));
}

}  // namespace

void SelectivePixelPass::run(Point corner, TileSet& interpolated) const {
  const ViewConstants& view = context.snapshot.view;
  const FrameView& targets = output.targets;
  SparseTile& tile = scratch.tile;
  const int channels = (targets.linear.empty() ? color_planes : linear_planes) + planes_per_image;
  const BlockMasks discontinuities;  // No surface is known yet.
  TileRefinement refinement(plan, view, corner, Quantity::pixels, channels, pixels_in_frame(view.size, corner),
                            discontinuities, tile);
  PixelSampler pixels(*this, corner);
  for (SampleIndices indices = refinement.choose(); !indices.empty(); indices = refinement.choose())
    pixels.sample(indices);

  const auto timed = context.timer.scope(&Timings::encode);
  output.prefetch_srgb(corner, tile_size);
  refinement.mark_interpolated(interpolated);
  if (output.wants_srgb()) write_planes(&tile.values[color_planes], write_color, output, corner);
  if (!targets.linear.empty()) write_planes(&tile.values[linear_planes], write_linear, output, corner);
}

TESSERA_SIMD_END
