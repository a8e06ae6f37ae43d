#include "frame/kernels.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <optional>

#include "api/ray_queries.simd.h"
#include "core/bits.h"
#include "core/platform/flush_to_zero.h"
#include "core/prefetch.h"
#include "core/stopwatch.h"
#include "cull/hiz_buffer.simd.h"
#include "cull/kernels.simd.h"
#include "integrators/path.simd.h"
#include "passes/deferred_shading.simd.h"
#include "passes/primary_rays.simd.h"
#include "passes/selective_pixels.simd.h"
#include "passes/transparency.simd.h"
#include "post/aov_output.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "post/resample.simd.h"
#include "post/summed_area.simd.h"
#include "raster/rasterize.simd.h"
#include "raster/setup.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/geometry/attributes.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void bin_clusters(const Snapshot& snapshot, const ClusterRange& range, Worker& worker) {
  const Draw& draw = snapshot.draws[range.instance];
  const std::vector<Cluster>& clusters = draw.mesh->clusters();
  const ClusterShapes& shapes = draw.mesh->shapes();

  TriangleSetup setup(snapshot, range.instance, worker.bins);

  for (int first = range.first; const unsigned chosen : range.chosen) {
    for (const int lane : SetBits(chosen)) {
      if (const unsigned later = chosen >> lane >> 1; later != 0) {
        const int next = first + lane + 1 + std::countr_zero(later);
        prefetch(&shapes.positions[next], sizeof(ClusterShapes::Positions));
        prefetch(&clusters[next], offsetof(Cluster, vertices));
      }
      setup.add(clusters[first + lane], shapes.positions[first + lane]);
      worker.stats.triangles_drawn += clusters[first + lane].triangle_count;
    }
    first += children;
  }
  worker.stats.triangles_binned += setup.finish();
}

void write_data(const FrameJob& job, Worker& worker) {
  const VisibilityTile& visibility = worker.visibility;
  const Film& film = job.film;
  if (visibility.drawn_blocks == 0) return fill_no_data(film, visibility.corner, tile_size);
  for (int block = 0; block < children; ++block) {
    const Point corner = child_corner(visibility.corner, block, block_size);
    if ((visibility.drawn_blocks >> block & 1) == 0) {
      fill_no_data(film, corner, block_size);
      continue;
    }
    write_visibility(job.snapshot, visibility, block, film);
    if (!Film::wants_attributes(film.targets)) continue;
    Wave& wave = worker.waves[0];
    collect_centers(job.snapshot.view, visibility, block, wave);
    describe(job.snapshot, wave.batch, {!film.targets.motion.empty(), !film.targets.base_color.empty()},
             worker.attributes);
    write_attributes(job.snapshot, wave.batch, worker.attributes, film, corner);
  }
}

// Finds what is visible in one tile, by the frame's mode, as often as its pictures need it.
class TileSight {
 public:
  TileSight(const FrameJob& job, const TileTask& task, Worker& worker, Stopwatch& watch)
      : job_(job), entries_(worker.order.sort(job.bins, task.index)), worker_(worker), watch_(watch) {
    worker.visibility.corner = task.corner;
  }

  [[nodiscard]] std::span<const DrawOrder::Item> entries() const { return entries_; }
  [[nodiscard]] bool has_glass() const {
    return std::ranges::any_of(entries_,
                               [](const DrawOrder::Item& item) { return (item.entry->traits & trait::glass) != 0; });
  }

  // Fills the worker's visibility tile with what has none of the `skipped` traits.
  void find(int samples, unsigned skipped) {
    Timings& ms = worker_.stats.ms;
    if (!job_.rasterizes()) {
      trace_tile(job_, samples, (skipped & trait::blended) != 0 ? solid_from::never : solid_from::half, worker_);
      ms.trace += watch_.lap();
      return;
    }
    rasterize(job_.snapshot, entries_, {samples, solid_pixels, 0, skipped}, worker_.visibility);
    ms.raster += watch_.lap();
    if (job_.depth == nullptr) return;
    (samples == 1 ? measure_patches<1> : measure_patches<max_samples>)(worker_.visibility, job_.snapshot.view.size,
                                                                       measured_, *job_.depth);
    measured_ = true;
    ms.cull += watch_.lap();
  }

  // Whether nothing that was left out can show at any sample found so far.
  [[nodiscard]] bool is_final() const {
    const bool shows = job_.suspects != nullptr && job_.suspects->show_in(worker_.visibility.corner, *job_.depth);
    worker_.stats.ms.cull += watch_.lap();
    return !shows;
  }

 private:
  const FrameJob& job_;
  std::span<const DrawOrder::Item> entries_;
  Worker& worker_;
  Stopwatch& watch_;
  bool measured_ = false;
};

void set_landmarks(const VisibilityTile& visibility, int samples, Landmarks& landmarks) {
  landmarks.set_tile(visibility.corner, [&](int block) {
    const CellSamples& cell = *visibility.cell(samples, block, 0);
    return (visibility.drawn_blocks >> block & 1) != 0 ? Landmarks::Mark{cell.nearness[0], cell.instance[0]}
                                                       : Landmarks::Mark{};
  });
}

bool draw_pictures(const FrameJob& job, const TileTask& task, Worker& worker, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  const Film& film = job.film;
  const bool blending = job.snapshot.effects.blending;
  TileSight sight(job, task, worker, watch);
  if (job.behind_glass != nullptr && !sight.has_glass()) return true;

  // Data are taken at the centre of every pixel. MSAA has no sample there, and selective sampling skips some.
  const bool wants_data = Film::wants_data(film.targets) && job.behind_glass == nullptr;
  if (wants_data) {
    film.prefetch(film.targets.depth, task.corner, tile_size);
    sight.find(1, 0);
    write_data(job, worker);
    worker.stats.ms.encode += watch.lap();
  }
  if (job.mode == Mode::path) return true;
  if (job.samples_pixels()) {
    sample_tile(job, task.corner, worker, watch);
    if (job.landmarks != nullptr) {
      job.landmarks->set_tile(task.corner, [&](int block) {
        return Landmarks::Mark{worker.sparse->nearness[0][block],
                               std::max(worker.sparse->object[0][block], no_instance)};
      });
    }
    return true;
  }
  const unsigned skipped = (blending ? trait::blended : 0) | (job.skips_glass ? trait::glass : 0);
  if (!wants_data || view.samples > 1 || skipped != 0) sight.find(view.samples, skipped);
  if (!sight.is_final()) return false;
  if (!film.wants_color()) return true;
  if (job.landmarks != nullptr) set_landmarks(worker.visibility, view.samples, *job.landmarks);

  if (blending) blend_layers(job, sight.entries(), worker, watch);
  const bool has_layers = blending && worker.blended->blocks != 0;
  if (worker.visibility.drawn_blocks == 0 && !job.composes() && !has_layers && job.reuse == nullptr) {
    fill_background(film, task.corner, tile_size);
  } else {
    shade_tile(job, worker, watch);
  }
  return true;
}

void report_sampling(const FrameJob& job, Point corner, Worker& worker) {
  for (int block = 0; block < children; ++block) {
    const PixelSet &interpolated = worker.interpolated[block], &reused = worker.reused[block];
    for (const std::uint16_t cell : interpolated) worker.stats.pixels_interpolated += std::popcount(cell);
    for (const std::uint16_t cell : reused) worker.stats.pixels_reused += std::popcount(cell);
    if (!job.film.targets.sampled.empty())
      encode_sampled(interpolated, reused, job.film, child_corner(corner, block, block_size));
  }
}

bool draw_tile(const FrameJob& job, const TileTask& task, Worker& worker) {
  std::optional<FlushToZero> flush;
  if (job.traced.handle != nullptr) flush.emplace();
  Stopwatch watch(task.timed);
  worker.interpolated = worker.reused = {};
  if (!draw_pictures(job, task, worker, watch)) return false;
  const bool has_report = job.plan != nullptr || job.reuse != nullptr || !job.film.targets.sampled.empty();
  if (has_report && job.behind_glass == nullptr) report_sampling(job, task.corner, worker);
  worker.stats.ms.encode += watch.lap();
  return true;
}

}  // namespace

extern const Tasks tasks;
const Tasks tasks{cull_kernels,
                  bin_clusters,
                  draw_tile,
                  trace_paths,
                  {sum_blocks, sum_stencils},
                  develop_canvas,
                  {resample_color, resample_linear},
                  pick,
                  intersect,
                  occlude};

TESSERA_SIMD_END
