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
  for (int block = 0; block < children; ++block) {
    for (int at = 0; at < block_pixels; at += lanes) {
      const int first = at % children;
      const Point cell = child_corner(child_corner(corner, block, block_size), at / children, cell_size);
      set[block][at / children] |=
          to_bits((child_columns(first) < frame.width - cell.x) & (child_rows(first) < frame.height - cell.y)) << first;
    }
  }
  return set;
}

// Samples chosen pixels in full batches, and puts what they show into the sparse tile.
class PixelSampler {
 public:
  PixelSampler(const FrameJob& job, Point corner, Worker& worker, Stopwatch& watch)
      : job_(job), samples_(job.snapshot.view.samples), corner_(corner), worker_(worker), watch_(watch) {}

  void sample(Homes homes) {
    HomeList& order = worker_.sparse->sorted;
    trace(homes);
    sort_by_instance(
        std::views::iota(0, static_cast<int>(homes.size())),
        [&](std::size_t place) { return hits_of(place)->instance[place % children]; }, order);
    worker_.stats.ms.trace += watch_.lap();

    for (std::size_t at = 0; at < homes.size(); at += block_pixels) {
      const auto some = std::span(order).subspan(at, std::min<std::size_t>(block_pixels, homes.size() - at));
      take_hits(some);
      for (int& place : some) place = homes[place];
      shade_pixels(some);
    }
  }

 private:
  [[nodiscard]] TESSERA_INLINE Int columns(Int homes) const {
    return corner_.x + (blocks_at(homes) & 3) * block_size + pixel_columns(samples_at(homes));
  }
  [[nodiscard]] TESSERA_INLINE Int rows(Int homes) const {
    return corner_.y + (blocks_at(homes) >> 2) * block_size + pixel_rows(samples_at(homes));
  }

  // The visibility tile holds the hits, in the order of the list.
  [[nodiscard]] CellSamples* hits_of(std::size_t place) const {
    return &worker_.visibility.cells[place / children * samples_];
  }

  void trace(Homes homes) const {
    const int size = static_cast<int>(homes.size());
    for (int at = 0; at < size; at += lanes) {
      const Int home = load(&homes[at]);
      trace_pixels(job_, samples_, solid_from::half, select(first_lanes(size - at), columns(home), max_frame_size),
                   rows(home), hits_of(at), at % children, worker_.stats);
    }
  }

  void take_hits(std::span<const int> places) const {
    for (std::size_t i = 0; i < places.size(); ++i) {
      const CellSamples* from = hits_of(places[i]);
      const std::size_t lane = i % children, from_lane = static_cast<std::size_t>(places[i]) % children;
      for (CellSamples& to : std::span(worker_.loose.cells[i / children]).first(samples_)) {
        to.nearness[lane] = from->nearness[from_lane];
        to.instance[lane] = from->instance[from_lane];
        to.triangle[lane] = from++->triangle[from_lane];
      }
    }
  }

  void shade_pixels(Homes homes) {
    Timings& ms = worker_.stats.ms;
    locate(homes);
    keep_surfaces(homes);

    Wave& wave = worker_.waves[0];
    worker_.stats.samples_shaded += collect(job_.snapshot.view, worker_.loose, wave);
    shade(job_, wave, worker_, watch_);

    BlockPixels pixels;
    develop_color(wave.radiance, wave.shares, job_.film, pixels);
    keep_values(homes, pixels, color_planes);
    if (!job_.film.targets.linear.empty()) {
      develop_linear(wave.radiance, wave.shares, job_.film, pixels);
      keep_values(homes, pixels, linear_planes);
    }
    ms.encode += watch_.lap();
  }

  void locate(Homes homes) const {
    LoosePixels& loose = worker_.loose;
    const int size = static_cast<int>(homes.size());
    loose.count = divide_up(size, children) * children;
    for (int at = 0; at < size; at += lanes) {
      store(columns(load(&homes[at])), &loose.x[at]);
      store(rows(load(&homes[at])), &loose.y[at]);
    }
    std::fill(loose.x.begin() + size, loose.x.begin() + loose.count, max_frame_size);
  }

  void keep_surfaces(Homes homes) const {
    SparseTile& tile = *worker_.sparse;
    for (std::size_t i = 0; i < homes.size(); ++i) {
      const auto& cell = worker_.loose.cells[i / children];
      int object = cell[0].instance[i % children];
      for (int s = 1; s < samples_; ++s) object = cell[s].instance[i % children] == object ? object : SparseTile::mixed;
      at_home(tile.object, homes[i]) = object;
      at_home(tile.nearness, homes[i]) = cell[0].nearness[i % children];
    }
  }

  void keep_values(Homes homes, const BlockPixels& pixels, int first_plane) const {
    Plane<float>* planes = &worker_.sparse->values[first_plane];
    for (int c = 0; c < planes_of_picture; ++c) {
      for (std::size_t i = 0; i < homes.size(); ++i) at_home(planes[c], homes[i]) = pixels[c][i];
    }
  }

  const FrameJob& job_;
  int samples_;
  Point corner_;
  Worker& worker_;
  Stopwatch& watch_;
};

void write_planes(const Plane<float>* planes, decltype(write_color)* write, const Film& film, Point corner) {
  std::array<BlockPixels, children> blocks;
  for (int c = 0; c < planes_of_picture; ++c)
    transpose(&planes[c], children, block_pixels, children, &blocks[0][c], sizeof(BlockPixels) / sizeof(float));
  for (int block = 0; block < children; ++block) write(blocks[block], film, child_corner(corner, block, block_size));
}

}  // namespace

void sample_tile(const FrameJob& job, Point corner, Worker& worker, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  const FrameView& targets = job.film.targets;
  SparseTile& tile = *worker.sparse;
  const int channels = (targets.linear.empty() ? color_planes : linear_planes) + planes_of_picture;
  const BlockMasks breaks;  // no surface is known yet
  TileSampler sampler(*job.plan, view, corner, Quantity::pixels, channels, pixels_in_frame(view.size, corner), breaks,
                      tile);
  PixelSampler pixels(job, corner, worker, watch);
  for (Homes homes = sampler.choose(); !homes.empty(); homes = sampler.choose()) pixels.sample(homes);

  job.film.prefetch(targets.color, corner, tile_size);
  sampler.mark_interpolated(worker.interpolated);
  if (!targets.color.empty()) write_planes(&tile.values[color_planes], write_color, job.film, corner);
  if (!targets.linear.empty()) write_planes(&tile.values[linear_planes], write_linear, job.film, corner);
  worker.stats.ms.encode += watch.lap();
}

TESSERA_SIMD_END
