#include "passes/selective_pixels.simd.h"

#include <algorithm>
#include <array>
#include <ranges>
#include <span>

#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "passes/deferred_shading.simd.h"
#include "passes/primary_rays.simd.h"
#include "post/encode.simd.h"
#include "selective/refinement.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The first of a sparse tile's planes for each picture.
constexpr int color_planes = 0, linear_planes = 4, planes_of_picture = 4;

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
  PixelSampler(const FrameJob& job, Point corner, ThreadScratch& scratch, Stopwatch& watch)
      : job_(job), samples_(job.snapshot.view.samples), corner_(corner), scratch_(scratch), watch_(watch) {}

  void sample(SampleIndices indices) {
    SampleIndexList& order = scratch_.sparse->sorted;
    trace(indices);
    sort_by_instance(
        std::views::iota(0, static_cast<int>(indices.size())),
        [&](std::size_t place) { return hits_of(place)->instance[place % pixels_per_cell]; }, order);
    scratch_.stats.ms.trace += watch_.lap();

    for (std::size_t at = 0; at < indices.size(); at += block_pixels) {
      const auto some = std::span(order).subspan(at, std::min<std::size_t>(block_pixels, indices.size() - at));
      take_hits(some);
      for (int& place : some) place = indices[place];
      shade_pixels(some);
    }
  }

 private:
  [[nodiscard]] TESSERA_INLINE Int columns(Int indices) const {
    return corner_.x + (blocks_at(indices) & 3) * block_size + pixel_columns(samples_at(indices));
  }
  [[nodiscard]] TESSERA_INLINE Int rows(Int indices) const {
    return corner_.y + (blocks_at(indices) >> 2) * block_size + pixel_rows(samples_at(indices));
  }

  // The visibility tile holds the hits, in the order of the list.
  [[nodiscard]] CellSamples* hits_of(std::size_t place) const {
    return &scratch_.visibility.cells[place / pixels_per_cell * samples_];
  }

  void trace(SampleIndices indices) const {
    const int size = static_cast<int>(indices.size());
    for (int at = 0; at < size; at += lanes) {
      const Int index = load(&indices[at]);
      trace_pixels(job_, samples_, blend_cutoff_for::half,
                   select(first_lanes(size - at), columns(index), max_frame_size), rows(index), hits_of(at),
                   at % pixels_per_cell, scratch_.stats);
    }
  }

  void take_hits(std::span<const int> places) const {
    for (std::size_t i = 0; i < places.size(); ++i) {
      const CellSamples* from = hits_of(places[i]);
      const std::size_t lane = i % pixels_per_cell, from_lane = static_cast<std::size_t>(places[i]) % pixels_per_cell;
      for (CellSamples& to : std::span(scratch_.loose.cells[i / pixels_per_cell]).first(samples_)) {
        to.reversed_z[lane] = from->reversed_z[from_lane];
        to.instance[lane] = from->instance[from_lane];
        to.triangle[lane] = from++->triangle[from_lane];
      }
    }
  }

  void shade_pixels(SampleIndices indices) {
    Timings& ms = scratch_.stats.ms;
    locate(indices);
    keep_surfaces(indices);

    Wavefront& wavefront = scratch_.wavefronts[0];
    scratch_.stats.samples_shaded += collect(job_.snapshot.view, scratch_.loose, wavefront);
    shade(job_, wavefront, scratch_, watch_);

    BlockPixels pixels;
    resolve_color(wavefront.radiance, wavefront.shares, job_.output, pixels);
    keep_values(indices, pixels, color_planes);
    if (!job_.output.targets.linear.empty()) {
      resolve_linear(wavefront.radiance, wavefront.shares, job_.output, pixels);
      keep_values(indices, pixels, linear_planes);
    }
    ms.encode += watch_.lap();
  }

  void locate(SampleIndices indices) const {
    ScatteredPixels& loose = scratch_.loose;
    const int size = static_cast<int>(indices.size());
    loose.count = divide_up(size, pixels_per_cell) * pixels_per_cell;
    for (int at = 0; at < size; at += lanes) {
      store(columns(load(&indices[at])), &loose.x[at]);
      store(rows(load(&indices[at])), &loose.y[at]);
    }
    std::fill(loose.x.begin() + size, loose.x.begin() + loose.count, max_frame_size);
  }

  void keep_surfaces(SampleIndices indices) const {
    SparseTile& tile = *scratch_.sparse;
    for (std::size_t i = 0; i < indices.size(); ++i) {
      const auto& cell = scratch_.loose.cells[i / pixels_per_cell];
      int object = cell[0].instance[i % pixels_per_cell];
      for (int s = 1; s < samples_; ++s)
        object = cell[s].instance[i % pixels_per_cell] == object ? object : SparseTile::mixed;
      at_index(tile.object, indices[i]) = object;
      at_index(tile.reversed_z, indices[i]) = cell[0].reversed_z[i % pixels_per_cell];
    }
  }

  void keep_values(SampleIndices indices, const BlockPixels& pixels, int first_plane) const {
    TilePlane<float>* planes = &scratch_.sparse->values[first_plane];
    for (int c = 0; c < planes_of_picture; ++c) {
      for (std::size_t i = 0; i < indices.size(); ++i) at_index(planes[c], indices[i]) = pixels[c][i];
    }
  }

  const FrameJob& job_;
  int samples_;
  Point corner_;
  ThreadScratch& scratch_;
  Stopwatch& watch_;
};

void write_planes(const TilePlane<float>* planes, decltype(write_color)* write, const FrameOutput& output,
                  Point corner) {
  std::array<BlockPixels, blocks_per_tile> blocks;
  for (int c = 0; c < planes_of_picture; ++c)
    transpose(&planes[c], blocks_per_tile, block_pixels, blocks_per_tile, &blocks[0][c],
              sizeof(BlockPixels) / sizeof(float));
  for (int block = 0; block < blocks_per_tile; ++block)
    write(blocks[block], output, child_corner(corner, block, block_size));
}

}  // namespace

void sample_tile(const FrameJob& job, Point corner, ThreadScratch& scratch, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  const FrameView& targets = job.output.targets;
  SparseTile& tile = *scratch.sparse;
  const int channels = (targets.linear.empty() ? color_planes : linear_planes) + planes_of_picture;
  const BlockMasks discontinuities;  // no surface is known yet
  TileRefinement sampler(*job.plan, view, corner, Quantity::pixels, channels, pixels_in_frame(view.size, corner),
                         discontinuities, tile);
  PixelSampler pixels(job, corner, scratch, watch);
  for (SampleIndices indices = sampler.choose(); !indices.empty(); indices = sampler.choose()) pixels.sample(indices);

  job.output.prefetch(targets.color, corner, tile_size);
  sampler.mark_interpolated(scratch.interpolated);
  if (!targets.color.empty()) write_planes(&tile.values[color_planes], write_color, job.output, corner);
  if (!targets.linear.empty()) write_planes(&tile.values[linear_planes], write_linear, job.output, corner);
  scratch.stats.ms.encode += watch.lap();
}

TESSERA_SIMD_END
