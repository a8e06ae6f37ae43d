#include "render/pipeline.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "core/stopwatch.h"
#include "core/threads.h"

#include "post/behind_glass.h"
#include "post/bloom.h"
#include "post/defocus.h"
#include "render/effects.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

// Ranges are grouped into about this many tasks for each thread.
constexpr std::size_t tasks_per_thread = 64;

// Reading the clock at every stage of every block would slow a frame by several per cent, so a large frame times
// only about this many of its tiles.
constexpr int timed_tiles = 48;

// Calls `body` in parallel with the corner of each block of a frame.
void for_each_block(Size frame, std::size_t grain, const auto& body) {
  const std::size_t across = divide_up(frame.width, block_size);
  parallel_for(across * divide_up(frame.height, block_size), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      body(Point{static_cast<int>(i % across) * block_size, static_cast<int>(i / across) * block_size});
  });
}

Occlusion occlusion_for(const Settings& settings, const Targets& targets) {
  return settings.occlusion == Occlusion::on && !targets.warped_depth.empty() ? Occlusion::warp : settings.occlusion;
}

// Makes the working memory that the frame's tiles need.
void equip(Worker& worker, const FrameJob& job) {
  const auto grow = [](std::vector<Wave>& waves, std::size_t count) { waves.resize(std::max(waves.size(), count)); };
  grow(worker.waves, job.plan != nullptr && !job.samples_pixels() ? children : 1);
  grow(worker.bounced, job.snapshot.effects.bounces);
  if (job.plan != nullptr && !worker.sparse) worker.sparse = std::make_unique<SparseTile>();
  if (job.snapshot.effects.paths && !worker.paths) worker.paths = std::make_unique<PathMemory>();
  if (job.snapshot.effects.blending && !worker.blended) worker.blended = std::make_unique<BlendedTile>();
}

}  // namespace

Stats Pipeline::render(const Scene& scene, const Camera& camera, const Settings& settings, const Targets& targets,
                       int earlier_paths) {
  const SceneData& data = detail::Access::read(scene);
  Stats stats;
  Stopwatch watch;
  const Film film(targets, settings, Film::wants_color(targets) ? exposure_for(scene, settings) : 1);
  const Viewpoint viewpoint(camera, settings.size);
  choose_effects(scene, viewpoint, settings, film, snapshot_);
  const Effects& effects = snapshot_.effects;
  const bool rasterizes = settings.mode == Mode::raster || settings.mode == Mode::hybrid;
  const bool traces = !rasterizes || effects.traced() || snapshot_.backdrop.ground;
  const bool glass_without_rays = effects.glass && settings.mode == Mode::raster;
  const bool on_canvas =
      film.wants_color() && (effects.paths || glass_without_rays || snapshot_.lens.radius > 0 || settings.bloom);

  // Build what has changed.
  data.prepare_materials();
  if (rasterizes) data.prepare_meshes();
  const TracedScene traced = traces ? tracer_.of(data).seen_from(viewpoint.eye()) : TracedScene{};
  snapshot_.effects.eye_distance = Eigen::Vector3f(traced.eye.data()).cwiseAbs().maxCoeff();
  std::optional<SamplingPlan> plan;
  if (settings.selective && (settings.mode == Mode::ray || effects.traced()) && !effects.paths && film.wants_color())
    plan.emplace(*settings.selective, settings.size);
  if (on_canvas) canvas_.resize(settings.size);
  start_tiles(settings.size);
  stats.ms.prepare = watch.lap();

  tree_.update(data);
  snapshot_.view = tree_.fit_view(viewpoint, film.wants_color() ? settings.msaa : 1);
  if (data.features().marks) snapshot_.view.marks = {settings.point_size, settings.line_width};
  if (traces) fill_all_draws(data, viewpoint, snapshot_);
  FrameJob job{snapshot_,
               settings.mode,
               {},
               traced,
               plan ? &*plan : nullptr,
               film,
               nullptr,
               nullptr,
               on_canvas ? &canvas_ : nullptr,
               glass_without_rays};
  double tiles_ms = 0;
  const auto draw = [&](std::span<const ClusterRange> ranges) {
    stats.ms.cull += watch.lap();
    bin_triangles(ranges);
    stats.ms.setup += watch.lap();
    job.bins = bins_;
    draw_pending_tiles(job);
    tiles_ms += watch.lap();
  };

  // Draw what is predicted to show. Then finish the tiles in which more does.
  std::span<const ClusterRange> early;
  if (rasterizes) {
    early = culler_.early(data, viewpoint, occlusion_for(settings, targets), snapshot_);
    job.depth = culler_.depth();
    job.suspects = job.depth != nullptr ? &culler_.suspects() : nullptr;
  } else {
    culler_.forget();
  }
  draw(early);
  const double redrawn = static_cast<double>(pending_.size()) / (tiles_.width * tiles_.height);
  job.suspects = nullptr;
  if (!pending_.empty()) draw(culler_.late(data, viewpoint, snapshot_));

  if (glass_without_rays) draw_glass(job);
  tiles_ms += watch.lap();
  if (effects.paths) {
    stats.paths = trace_paths(job, settings, earlier_paths);
    stats.ms.trace += watch.lap();
  }
  if (on_canvas) develop(settings, film, stats);

  add_worker_stats(tiles_ms, stats);
  if (rasterizes) culler_.finish(viewpoint, snapshot_.view, redrawn, stats);
  culler_.show_warp(snapshot_.view, targets.warped_depth);
  return stats;
}

void Pipeline::start_tiles(Size frame) {
  tiles_ = {divide_up(frame.width, tile_size), divide_up(frame.height, tile_size)};
  queue_all_tiles();
  for (Seat& seat : workers_) seat.joined = false;
}

void Pipeline::queue_all_tiles() {
  pending_.resize(static_cast<std::size_t>(tiles_.width) * tiles_.height);
  std::iota(pending_.begin(), pending_.end(), 0);
}

Worker& Pipeline::this_worker() {
  Seat& seat = workers_[thread_index()];
  if (!seat.joined) {
    if (!seat.worker) seat.worker = std::make_unique<Worker>();
    seat.worker->bins.reset(tiles_.width, tiles_.height);
    seat.worker->stats = {};
    seat.joined = true;
  }
  return *seat.worker;
}

void Pipeline::bin_triangles(std::span<const ClusterRange> ranges) {
  const std::size_t grain = ranges.size() / (tasks_per_thread * workers_.size()) + 1;
  parallel_for(ranges.size(), grain, [&](std::size_t begin, std::size_t end) {
    Worker& worker = this_worker();
    for (std::size_t i = begin; i < end; ++i) tasks_.bin_clusters(snapshot_, ranges[i], worker);
  });

  bins_.clear();
  for (const Seat& seat : workers_) {
    if (seat.joined) bins_.push_back(&seat.worker->bins);
  }
}

void Pipeline::draw_pending_tiles(const FrameJob& job) {
  constexpr int done = -1;
  const int timing_step = (tiles_.width * tiles_.height / timed_tiles) | 1;
  parallel_for(pending_.size(), [&](std::size_t i) {
    const int index = pending_[i], x = index % tiles_.width, y = index / tiles_.width;
    const TileTask task{index, {x * tile_size, y * tile_size}, (x + 2 * y) % timing_step == 0};
    Worker& worker = this_worker();
    equip(worker, job);
    if (tasks_.draw_tile(job, task, worker)) pending_[i] = done;
  });
  std::erase(pending_, done);
}

// Glass hides nothing from culling, so the bins hold all that can show.
void Pipeline::draw_glass(FrameJob job) {
  blur_behind_glass(canvas_, job.film.exposure, behind_glass_);
  job.depth = nullptr;
  job.skips_glass = false;
  job.behind_glass = &behind_glass_;
  queue_all_tiles();
  draw_pending_tiles(job);
}

int Pipeline::trace_paths(const FrameJob& job, const Settings& settings, int earlier) {
  int done = 0;
  do {
    const int count = std::min(paths_per_round, settings.samples - done);
    for_each_block(settings.size, 1, [&](Point corner) {
      Worker& worker = this_worker();
      equip(worker, job);
      tasks_.trace_paths(job, {corner, earlier + done, count, settings.seed}, worker);
    });
    done += count;
  } while ((!settings.on_progress || settings.on_progress(static_cast<double>(done) / settings.samples)) &&
           done < settings.samples);
  return earlier + done;
}

void Pipeline::develop(const Settings& settings, const Film& film, Stats& stats) {
  Stopwatch watch;
  const bool paths = snapshot_.effects.paths, blurred = snapshot_.lens.radius > 0 && !paths;
  if (blurred) defocus(snapshot_.view, snapshot_.lens, table_, canvas_, spare_canvas_);
  if (settings.bloom) add_bloom(*settings.bloom, film.exposure, table_, canvas_);
  stats.ms.lens += watch.lap();
  const Finish finish{.tone = paths || blurred, .glow = settings.bloom.has_value()};
  for_each_block(settings.size, children, [&](Point corner) { tasks_.develop_canvas(canvas_, finish, film, corner); });
  stats.ms.encode += watch.lap();
}

void Pipeline::add_worker_stats(double tiles_ms, Stats& stats) const {
  constexpr std::array tile_stages{&Timings::cull,  &Timings::raster, &Timings::resolve,
                                   &Timings::light, &Timings::trace,  &Timings::encode};
  Timings timed;
  for (const Seat& seat : workers_) {
    if (!seat.joined) continue;
    const Stats& part = seat.worker->stats;
    stats.triangles_drawn += part.triangles_drawn;
    stats.triangles_binned += part.triangles_binned;
    stats.samples_shaded += part.samples_shaded;
    stats.rays += part.rays;
    stats.pixels_interpolated += part.pixels_interpolated;
    for (const auto stage : tile_stages) {
      timed.*stage += part.ms.*stage;
      timed.total += part.ms.*stage;
    }
  }

  const Size size = snapshot_.view.size;
  stats.pixels_sampled = std::uint64_t{1} * size.width * size.height - stats.pixels_interpolated;
  for (const auto stage : tile_stages) stats.ms.*stage += timed.total > 0 ? timed.*stage * tiles_ms / timed.total : 0;
}

}  // namespace tessera
