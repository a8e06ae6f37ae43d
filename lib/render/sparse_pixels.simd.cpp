#include "render/sparse_pixels.simd.h"

#include <algorithm>
#include <array>
#include <span>

#include "adapt/sampler.simd.h"
#include "core/shuffle.simd.h"
#include "core/tile.simd.h"
#include "post/encode.simd.h"
#include "render/shading.simd.h"
#include "render/sight.simd.h"
#include "shade/collect.simd.h"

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
      : job_(job), corner_(corner), worker_(worker), watch_(watch) {}

  void sample(const TileSet& chosen) {
    // A packet of rays costs by the area that it spans, so its pixels are taken along a Hilbert curve.
    constexpr std::array<int, children> curve{0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3};
    std::array<int, tile_size * tile_size + lanes> homes;
    int total = 0;
    for (const int block : curve) {
      for (const int cell : curve) {
        for (int first = 0; first < children; first += lanes) {
          const Mask some = from_bits(chosen[block][cell] >> first);
          Compactor{some}((lane_index() + (cell * children + first)) * children + block, &homes[total]);
          total += count(some);
        }
      }
    }
    for (int at = 0; at < total; at += block_pixels)
      sample(std::span(homes).subspan(at, std::min(block_pixels, total - at)));
  }

 private:
  // A pixel's home is its place in a plane: 16 times its number, plus that of its block.
  using Homes = std::span<const int>;

  template <class T>
  static T& at_home(Plane<T>& plane, unsigned home) {
    return plane[home / children][home % children];
  }

  void sample(Homes homes) {
    Timings& ms = worker_.stats.ms;
    locate(homes);
    trace_loose_pixels(job_, worker_);
    keep_surfaces(homes);
    ms.trace += watch_.lap();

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
      const Int home = load(&homes[at]), pixel = home >> 4;
      store(corner_.x + (home & 3) * block_size + pixel_columns(pixel), &loose.x[at]);
      store(corner_.y + (home >> 2 & 3) * block_size + pixel_rows(pixel), &loose.y[at]);
    }
    std::fill(loose.x.begin() + size, loose.x.begin() + loose.count, max_frame_size);
  }

  void keep_surfaces(Homes homes) const {
    SparseTile& tile = *worker_.sparse;
    const int samples = job_.snapshot.view.samples;
    for (std::size_t i = 0; i < homes.size(); ++i) {
      const auto& cell = worker_.loose.cells[i / children];
      int object = cell[0].instance[i % children];
      for (int s = 1; s < samples; ++s) object = cell[s].instance[i % children] == object ? object : SparseTile::mixed;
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
