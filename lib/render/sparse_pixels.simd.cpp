#include "render/sparse_pixels.simd.h"

#include <algorithm>

#include "adapt/sampler.simd.h"
#include "core/pixel_set.simd.h"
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

// Gathers chosen pixels into full batches, and puts what they show into the sparse tile.
class PixelQueue {
 public:
  PixelQueue(const FrameJob& job, Point corner, Worker& worker, Stopwatch& watch)
      : job_(job), corner_(corner), worker_(worker), watch_(watch) {}

  void sample(const TileSet& chosen) {
    for (int block = 0; block < children; ++block) {
      const Point corner = child_corner(corner_, block, block_size);
      for (const int pixel : PixelsOf(chosen[block])) {
        const Point place = pixel_place(pixel);
        worker_.loose.x[waiting_] = corner.x + place.x;
        worker_.loose.y[waiting_] = corner.y + place.y;
        homes_[waiting_] = {static_cast<std::uint8_t>(pixel), static_cast<std::uint8_t>(block)};
        if (++waiting_ == block_pixels) flush();
      }
    }
    if (waiting_ > 0) flush();
  }

 private:
  struct Home {
    std::uint8_t pixel, block;
  };

  void flush() {
    LoosePixels& loose = worker_.loose;
    Timings& ms = worker_.stats.ms;
    loose.count = divide_up(waiting_, children) * children;
    std::fill(loose.x.begin() + waiting_, loose.x.begin() + loose.count, max_frame_size);
    trace_loose_pixels(job_, worker_);
    keep_surfaces();
    ms.trace += watch_.lap();

    Wave& wave = worker_.waves[0];
    worker_.stats.samples_shaded += collect(job_.snapshot.view, loose, wave);
    shade(job_, wave, worker_, watch_);

    BlockPixels pixels;
    develop_color(wave.radiance, wave.shares, job_.film, pixels);
    keep_values(pixels, color_planes);
    if (!job_.film.targets.linear.empty()) {
      develop_linear(wave.radiance, wave.shares, job_.film, pixels);
      keep_values(pixels, linear_planes);
    }
    ms.encode += watch_.lap();
    waiting_ = 0;
  }

  void keep_surfaces() const {
    for (int i = 0; i < waiting_; ++i) {
      const auto& samples = worker_.loose.cells[i / children];
      int object = samples[0].instance[i % children];
      for (int s = 1; s < job_.snapshot.view.samples; ++s)
        object = samples[s].instance[i % children] == object ? object : SparseTile::mixed;
      worker_.sparse->object[homes_[i].pixel][homes_[i].block] = object;
      worker_.sparse->nearness[homes_[i].pixel][homes_[i].block] = samples[0].nearness[i % children];
    }
  }

  void keep_values(const BlockPixels& pixels, int first_plane) const {
    Plane<float>* planes = &worker_.sparse->values[first_plane];
    for (int i = 0; i < waiting_; ++i) {
      const auto [pixel, block] = homes_[i];
      for (int c = 0; c < planes_of_picture; ++c) planes[c][pixel][block] = pixels[c][i];
    }
  }

  const FrameJob& job_;
  Point corner_;
  Worker& worker_;
  Stopwatch& watch_;
  std::array<Home, block_pixels> homes_{};
  int waiting_ = 0;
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
  PixelQueue queue(job, corner, worker, watch);
  for (TileSet chosen; sampler.choose(chosen);) queue.sample(chosen);

  sampler.mark_interpolated(worker.interpolated);
  if (!targets.color.empty()) write_planes(&tile.values[color_planes], write_color, job.film, corner);
  if (!targets.linear.empty()) write_planes(&tile.values[linear_planes], write_linear, job.film, corner);
  worker.stats.ms.encode += watch.lap();
}

TESSERA_SIMD_END
