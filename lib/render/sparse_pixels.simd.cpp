#include "render/sparse_pixels.simd.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#include "adapt/sampler.simd.h"
#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "post/encode.simd.h"
#include "render/shading.simd.h"
#include "render/sight.simd.h"
#include "shade/collect.simd.h"
#include "shade/sieves.simd.h"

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

// Some of a tile's pixels, each by its home: its place in a plane, 16 times its number plus that of its block.
using Homes = std::span<const int>;
using PixelList = std::array<int, tile_size * tile_size + lanes>;

// A packet of rays costs by the area that it spans, so pixels are listed along a Hilbert curve.
Homes list_along_curve(const TileSet& pixels, PixelList& homes) {
  constexpr std::array<int, children> curve{0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3};
  std::size_t total = 0;
  for (const int block : curve) {
    for (const int cell : curve) {
      for (int first = 0; first < children; first += lanes) {
        const Mask some = from_bits(pixels[block][cell] >> first);
        Compactor{some}((lane_index() + (cell * children + first)) * children + block, &homes[total]);
        total += count(some);
      }
    }
  }
  return {homes.data(), total};
}

// Samples chosen pixels in full batches, and puts what they show into the sparse tile.
class PixelSampler {
 public:
  PixelSampler(const FrameJob& job, Point corner, Worker& worker, Stopwatch& watch)
      : job_(job), samples_(job.snapshot.view.samples), corner_(corner), worker_(worker), watch_(watch) {}

  void sample(const TileSet& chosen) {
    PixelList list, order;
    const Homes homes = list_along_curve(chosen, list);
    trace(homes);
    sort_by_instance(homes.size(), order);
    worker_.stats.ms.trace += watch_.lap();

    for (std::size_t at = 0; at < homes.size(); at += block_pixels) {
      const auto some = std::span(order).subspan(at, std::min<std::size_t>(block_pixels, homes.size() - at));
      take_hits(some);
      for (int& place : some) place = homes[place];
      shade_pixels(some);
    }
  }

 private:
  template <class T>
  static T& at_home(Plane<T>& plane, unsigned home) {
    return plane[home / children][home % children];
  }

  [[nodiscard]] TESSERA_INLINE Int columns(Int homes) const {
    return corner_.x + (homes & 3) * block_size + pixel_columns(homes >> 4);
  }
  [[nodiscard]] TESSERA_INLINE Int rows(Int homes) const {
    return corner_.y + (homes >> 2 & 3) * block_size + pixel_rows(homes >> 4);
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

  // Chosen pixels crowd along edges. Left in order, a vector would hold both sides: two turns of the shader, and shadow
  // rays from two places. Instances that share a bucket stay mixed, which only costs time.
  void sort_by_instance(std::size_t size, PixelList& order) const {
    constexpr unsigned buckets = 128;
    const auto bucket_of = [&](std::size_t place) { return hits_of(place)->instance[place % children] % buckets; };
    std::array<int, buckets> starts{};
    for (std::size_t place = 0; place < size; ++place) ++starts[bucket_of(place)];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0);
    for (std::size_t place = 0; place < size; ++place) order[starts[bucket_of(place)]++] = static_cast<int>(place);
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
  TileSampler sampler(*job.plan, view, corner, Quantity::pixels, channels, pixels_in_frame(view.size, corner), tile);
  PixelSampler pixels(job, corner, worker, watch);
  for (TileSet chosen; sampler.choose(chosen);) pixels.sample(chosen);

  sampler.mark_interpolated(worker.interpolated);
  if (!targets.color.empty()) write_planes(&tile.values[color_planes], write_color, job.film, corner);
  if (!targets.linear.empty()) write_planes(&tile.values[linear_planes], write_linear, job.film, corner);
  worker.stats.ms.encode += watch.lap();
}

TESSERA_SIMD_END
