#include "render/tasks.h"

#include <bit>
#include <optional>

#include "core/bits.h"
#include "core/stopwatch.h"
#include "cull/clusters.simd.h"
#include "post/encode.simd.h"
#include "raster/rasterize.simd.h"
#include "raster/setup.simd.h"
#include "render/queries.simd.h"
#include "render/shading.simd.h"
#include "render/sight.simd.h"
#include "render/sparse_pixels.simd.h"
#include "shade/sieves.simd.h"
#include "trace/flush.h"

TESSERA_SIMD_BEGIN
namespace {

void bin_clusters(const Snapshot& snapshot, const ClusterRange& range, Worker& worker) {
  const Draw& draw = snapshot.draws[range.instance];
  const std::vector<Cluster>& clusters = draw.mesh->clusters();
  const ClusterShapes& shapes = draw.mesh->shapes();
  const Frustum frustum(snapshot.view, draw.to_clip);
  TriangleSetup setup(snapshot, range.instance, worker.bins);

  for (int first = range.begin; first < range.end; first += lanes) {
    const Mask in_view = first_lanes(range.end - first) & clusters_in_view(shapes, first, frustum, draw.eye);
    for (const int lane : SetBits(to_bits(in_view))) {
      setup.add(clusters[first + lane], shapes.positions[first + lane]);
      worker.stats.triangles_drawn += clusters[first + lane].triangle_count;
    }
  }
  worker.stats.triangles_binned += setup.finish();
}

void write_depth(const View& view, const VisibilityTile& visibility, const Film& film) {
  for (int block = 0; block < children; ++block) {
    if ((visibility.drawn_blocks >> block & 1) == 0) {
      fill_no_depth(film, child_corner(visibility.corner, block, block_size), block_size);
    } else {
      encode_depth(view, visibility, block, film);
    }
  }
}

// Fills the worker's visibility tile, by the frame's mode.
void find_visible(const FrameJob& job, std::span<const DrawOrder::Item> entries, int samples, Worker& worker,
                  Stopwatch& watch) {
  if (job.mode == Mode::ray) {
    trace_tile(job, samples, worker);
    worker.stats.ms.trace += watch.lap();
  } else {
    rasterize(job.snapshot, entries, samples, solid_pixels, worker.visibility);
    worker.stats.ms.raster += watch.lap();
  }
}

void draw_pictures(const FrameJob& job, const TileTask& task, Worker& worker, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  const Film& film = job.film;
  const auto entries = worker.order.sort(job.bins, task.index);
  if (entries.empty() && job.mode != Mode::ray) {
    fill_background(film, task.corner, tile_size);
    fill_no_depth(film, task.corner, tile_size);
    return;
  }

  worker.visibility.corner = task.corner;
  bool has_centers = false;
  if (job.mode == Mode::ray && job.plan != nullptr) {
    sample_tile(job, task.corner, worker, watch);
  } else if (film.wants_color()) {
    find_visible(job, entries, view.samples, worker, watch);
    (job.plan != nullptr ? shade_tile_with_sparse_light : shade_tile)(job, worker, watch);
    has_centers = view.samples == 1;
  }

  if (film.targets.depth.empty()) return;
  // Depth is taken at the centre of every pixel. MSAA has no sample there, and selective sampling skips some.
  if (!has_centers) find_visible(job, entries, 1, worker, watch);
  write_depth(view, worker.visibility, film);
}

void report_sampling(const FrameJob& job, Point corner, Worker& worker) {
  for (int block = 0; block < children; ++block) {
    const PixelSet& interpolated = worker.interpolated[block];
    for (const std::uint16_t cell : interpolated) worker.stats.pixels_interpolated += std::popcount(cell);
    if (!job.film.targets.sampled.empty())
      encode_sampled(interpolated, job.film, child_corner(corner, block, block_size));
  }
}

void draw_tile(const FrameJob& job, const TileTask& task, Worker& worker) {
  std::optional<FlushToZero> flush;
  if (job.traced.handle != nullptr) flush.emplace();
  Stopwatch watch(task.timed);
  worker.interpolated = {};
  draw_pictures(job, task, worker, watch);
  if (job.plan != nullptr || !job.film.targets.sampled.empty()) report_sampling(job, task.corner, worker);
  worker.stats.ms.encode += watch.lap();
}

}  // namespace

extern const Tasks tasks;
const Tasks tasks{bin_clusters, draw_tile, pick, intersect, occlude};

TESSERA_SIMD_END
