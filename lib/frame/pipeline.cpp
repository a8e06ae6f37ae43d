#include "frame/pipeline.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/stopwatch.h"
#include "core/threads.h"
#include "frame/snapshot_builder.h"
#include "passes/transmission_pyramid.h"
#include "post/bloom.h"
#include "post/depth_of_field.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

// Ranges are grouped into about this many tasks for each thread.
constexpr std::size_t tasks_per_thread = 64;

// Reading the clock at every stage of every block would slow a frame by several per cent, so a large frame times
// only about this many of its tiles.
constexpr int timed_tiles = 48;

// Calls `body` in parallel with the corner of each block of a window.
void for_each_block(const Window& window, std::size_t grain, const auto& body) {
  const std::size_t across = divide_up(window.size().width, block_size);
  parallel_for(across * divide_up(window.size().height, block_size), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      body(Point{window.left + static_cast<int>(i % across) * block_size,
                 window.top + static_cast<int>(i / across) * block_size});
  });
}

// A region's next frame is seldom the same part of the view, so its depth would predict nothing.
Occlusion occlusion_for(const Settings& settings, const FrameView& targets) {
  if (settings.region) return Occlusion::off;
  return settings.occlusion == Occlusion::on && !targets.warped_depth.empty() ? Occlusion::warp : settings.occlusion;
}

bool has_glass_without_rays(const Snapshot& snapshot, const Settings& settings) {
  return snapshot.effects.glass && settings.mode == Mode::raster;
}

bool reads_neighbours(const Snapshot& snapshot, const Settings& settings, const FrameOutput& output) {
  return output.wants_color() && (has_glass_without_rays(snapshot, settings) || settings.bloom ||
                                  (snapshot.lens.radius > 0 && !snapshot.effects.paths));
}

// A region is drawn in the whole frame's own tiles, and so gets the very same pixels.
Window tiles_around(const Region& region, Size frame) {
  const auto after = [](int pixel, int size) { return std::min(divide_up(pixel, tile_size) * tile_size, size); };
  return {region.x / tile_size * tile_size, region.y / tile_size * tile_size,
          after(region.x + region.size.width, frame.width), after(region.y + region.size.height, frame.height)};
}

// A part of the mip levels that a low frame would lose. All of them would alias more than they add.
float lod_bias_for(Size size, Size full_size) {
  constexpr float share = 0.6f;
  return share * std::log2(static_cast<float>(full_size.height) / static_cast<float>(size.height));
}

void stop_if_cancelled(const Request& request) {
  if (request.cancelled != nullptr && *request.cancelled) throw Cancelled();
}

// No tile of a canvas is final before all are.
Forwarder* forwarder_for(const Request& request, const FrameJob& job) {
  return request.temporal != nullptr && job.accumulation == nullptr ? request.temporal->forwarder : nullptr;
}

// Makes the working memory that the frame's tiles need.
void reserve_scratch(ThreadScratch& scratch, const FrameJob& job) {
  const auto grow = [](std::vector<Wavefront>& wavefronts, std::size_t count) {
    wavefronts.resize(std::max(wavefronts.size(), count));
  };
  grow(scratch.wavefronts, job.plan != nullptr && !job.samples_pixels() ? blocks_per_tile : 1);
  if (job.reuse != nullptr) scratch.reprojected.resize(scratch.wavefronts.size());
  grow(scratch.secondary, job.snapshot.effects.bounces);
  if (job.plan != nullptr && !scratch.sparse) scratch.sparse = std::make_unique<SparseTile>();
  if (job.snapshot.effects.paths && !scratch.paths) scratch.paths = std::make_unique<PathScratch>();
  if (job.shader != nullptr && !scratch.custom_shader) scratch.custom_shader = std::make_unique<CustomShaderPass>();
  if (job.snapshot.effects.blending && !scratch.blended) scratch.blended = std::make_unique<TransparentLayers>();
}

}  // namespace

Stats Pipeline::render(const Request& request) {
  const Settings& settings = request.settings;
  Stats stats;
  Stopwatch watch;
  const FrameOutput output(request.targets, settings,
                           FrameOutput::wants_color(request.targets) ? exposure_for(request.scene, settings) : 1);
  const TemporalContext* temporal = request.temporal;
  const Size full_size = temporal != nullptr ? temporal->full_size : settings.size;
  const Viewpoint viewpoint(request.camera, settings.size, full_size);
  const TracedScene traced = prepare(request, viewpoint, output);
  snapshot_.effects.lod_bias = lod_bias_for(settings.size, full_size);
  const Effects& effects = snapshot_.effects;

  std::optional<SamplingPlan> plan;
  if (settings.selective && (settings.mode == Mode::ray || effects.traced()) && !effects.paths && output.wants_color())
    plan.emplace(*settings.selective, settings.size);
  const bool on_canvas = effects.paths || reads_neighbours(snapshot_, settings, output);
  if (on_canvas)
    accumulation_.resize(snapshot_.view.window.size(), {snapshot_.view.window.left, snapshot_.view.window.top});
  FrameJob job{.snapshot = snapshot_,
               .mode = settings.mode,
               .traced = traced,
               .plan = plan ? &*plan : nullptr,
               .output = output,
               .shader = settings.shader ? &settings.shader : nullptr,
               .accumulation = on_canvas ? &accumulation_ : nullptr,
               .skips_glass = has_glass_without_rays(snapshot_, settings)};
  std::optional<ReuseJob> reuse;
  if (temporal != nullptr) {
    reuse = temporal->history.begin(settings, detail::Access::read(request.scene), snapshot_, temporal->change,
                                    temporal->reuse_error);
    job.reuse = reuse ? &*reuse : nullptr;
    job.sparse_depth = &temporal->sparse_depth;
    job.sparse_depth->reset(settings.size, snapshot_.view.perspective);
  }
  stats.ms.prepare = watch.lap();

  const double tiles_ms = draw_tiles(request, viewpoint, job, stats);
  if (effects.paths) trace_paths(job, request, stats);
  if (on_canvas) develop(settings, output, stats);

  add_worker_stats(tiles_ms, stats);
  if (job.rasterizes()) culler_.finish(viewpoint, snapshot_.view, redrawn_, stats);
  culler_.show_warp(snapshot_.view, request.targets.warped_depth);
  return stats;
}

SceneFeatures Pipeline::features_of(const Scene& scene) {
  bvh_.update(detail::Access::read(scene));
  return bvh_.root().features;
}

TracedScene Pipeline::prepare(const Request& request, const Viewpoint& viewpoint, const FrameOutput& output) {
  const Settings& settings = request.settings;
  const SceneData& scene = detail::Access::read(request.scene);
  const SceneFeatures features = features_of(request.scene);
  choose_effects(request.scene, features, viewpoint, settings, output, snapshot_);
  output.wants_color() || !output.targets.base_color.empty() ? scene.prepare_materials() : scene.prepare_masks();
  if (is_rasterized(settings.mode)) scene.prepare_meshes();

  View& view = snapshot_.view = bvh_.fit_view(viewpoint, output.wants_color() ? settings.msaa : 1);
  if (features.points_or_lines) view.point_line_sizes = {settings.point_size, settings.line_width};
  if (settings.region && !reads_neighbours(snapshot_, settings, output))
    view.window = tiles_around(*settings.region, settings.size);
  Vec3::Map(snapshot_.eye.data()) = viewpoint.eye();
  if (!output.targets.motion.empty()) find_previous_draws(scene, request.previous, settings.size, snapshot_.previous);

  if (is_rasterized(settings.mode) && !snapshot_.effects.traced() && !snapshot_.background.ground) return {};
  const TracedScene traced = tracer_.of(scene).seen_from(viewpoint.eye());
  snapshot_.effects.eye_distance = Eigen::Vector3f(traced.eye.data()).cwiseAbs().maxCoeff();
  fill_all_draws(scene, viewpoint, snapshot_);
  return traced;
}

double Pipeline::draw_tiles(const Request& request, const Viewpoint& viewpoint, FrameJob& job, Stats& stats) {
  const SceneData& scene = detail::Access::read(request.scene);
  Stopwatch watch;
  double tiles_ms = 0;
  const auto draw = [&](std::span<const MeshletRange> ranges) {
    stats.ms.cull += watch.lap();
    bin_triangles(ranges);
    stats.ms.setup += watch.lap();
    job.bins = bins_;
    draw_pending_tiles(job, request);
    tiles_ms += watch.lap();
  };

  // Draw what is predicted to show. Then finish the tiles in which more does.
  start_tiles();
  if (const Forwarder* forwarder = forwarder_for(request, job)) forwarder->order(pending_);
  std::span<const MeshletRange> early;
  if (job.rasterizes()) {
    early = culler_.early(scene, viewpoint, occlusion_for(request.settings, request.targets), snapshot_);
    job.depth = culler_.depth();
    job.occludees = job.depth != nullptr ? &culler_.occludees() : nullptr;
  } else {
    culler_.forget();
  }
  draw(early);
  redrawn_ = static_cast<double>(pending_.size()) / area_of(tiles_);
  job.occludees = nullptr;
  if (!pending_.empty()) draw(culler_.late(scene, viewpoint, snapshot_));
  if (job.skips_glass) draw_glass(job, request);
  return tiles_ms + watch.lap();
}

void Pipeline::start_tiles() {
  tiles_ = {divide_up(snapshot_.view.size.width, tile_size), divide_up(snapshot_.view.size.height, tile_size)};
  queue_all_tiles();
  for (WorkerSlot& slot : workers_) slot.joined = false;
}

void Pipeline::queue_all_tiles() {
  const Window& window = snapshot_.view.window;
  pending_.clear();
  for (int y = window.top; y < window.bottom; y += tile_size) {
    for (int x = window.left; x < window.right; x += tile_size)
      pending_.push_back(y / tile_size * tiles_.width + x / tile_size);
  }
}

ThreadScratch& Pipeline::this_worker() {
  WorkerSlot& slot = workers_[thread_index()];
  if (!slot.joined) {
    if (!slot.scratch) slot.scratch = std::make_unique<ThreadScratch>();
    slot.scratch->bins.reset(tiles_.width, tiles_.height);
    slot.scratch->stats = {};
    slot.joined = true;
  }
  return *slot.scratch;
}

void Pipeline::bin_triangles(std::span<const MeshletRange> ranges) {
  const std::size_t grain = ranges.size() / (tasks_per_thread * workers_.size()) + 1;
  parallel_for(ranges.size(), grain, [&](std::size_t begin, std::size_t end) {
    ThreadScratch& scratch = this_worker();
    for (std::size_t i = begin; i < end; ++i) tasks_.bin_meshlets(snapshot_, ranges[i], scratch);
  });

  bins_.clear();
  for (const WorkerSlot& slot : workers_) {
    if (slot.joined) bins_.push_back(&slot.scratch->bins);
  }
}

void Pipeline::draw_pending_tiles(const FrameJob& job, const Request& request) {
  constexpr int done = -1;
  const int timing_step =
      static_cast<int>(area_of(snapshot_.view.window.size()) / (tile_size * tile_size * timed_tiles)) | 1;
  const auto draw = [&](std::size_t i) {
    stop_if_cancelled(request);
    const int index = pending_[i], x = index % tiles_.width, y = index / tiles_.width;
    const TileTask task{index, {x * tile_size, y * tile_size}, (x + 2 * y) % timing_step == 0};
    ThreadScratch& scratch = this_worker();
    reserve_scratch(scratch, job);
    if (tasks_.draw_tile(job, task, scratch)) pending_[i] = done;
  };

  // Until the intermediate picture has gone out, tiles are begun in their order.
  std::size_t begun = 0;
  Forwarder* forwarder = forwarder_for(request, job);
  while (forwarder != nullptr && forwarder->missing() > 0 && begun < pending_.size()) {
    begun += parallel_while(std::min(forwarder->missing(), pending_.size() - begun), [&, first = begun](std::size_t i) {
      const int tile = pending_[first + i];
      draw(first + i);
      if (pending_[first + i] == done) forwarder->mark_finished(tile);
      return !forwarder->is_late();
    });
    forwarder->forward_if_due();
  }
  parallel_for(pending_.size() - begun, [&](std::size_t i) { draw(begun + i); });
  std::erase(pending_, done);
}

// Glass hides nothing from culling, so the bins hold all that can show.
void Pipeline::draw_glass(FrameJob job, const Request& request) {
  build_transmission_pyramid(accumulation_, job.output.exposure, behind_glass_);
  job.depth = nullptr;
  job.reuse = nullptr;
  job.skips_glass = false;
  job.behind_glass = &behind_glass_;
  queue_all_tiles();
  draw_pending_tiles(job, request);
}

void Pipeline::trace_paths(const FrameJob& job, const Request& request, Stats& stats) {
  const Settings& settings = request.settings;
  Stopwatch watch;
  int done = 0;
  do {
    const int count = std::min(paths_per_round, settings.samples - done);
    for_each_block(snapshot_.view.window, 1, [&](Point corner) {
      stop_if_cancelled(request);
      ThreadScratch& scratch = this_worker();
      reserve_scratch(scratch, job);
      tasks_.trace_paths(job, {corner, request.earlier_paths + done, count, settings.seed}, scratch);
    });
    done += count;
  } while ((!settings.on_progress || settings.on_progress(static_cast<double>(done) / settings.samples)) &&
           done < settings.samples);
  stats.path_samples = request.earlier_paths + done;
  stats.ms.trace += watch.lap();
}

void Pipeline::develop(const Settings& settings, const FrameOutput& output, Stats& stats) {
  Stopwatch watch;
  const bool paths = snapshot_.effects.paths, blurred = snapshot_.lens.radius > 0 && !paths;
  if (blurred) apply_depth_of_field(snapshot_.view, snapshot_.lens, table_, accumulation_, spare_accumulation_);
  if (settings.bloom) add_bloom(*settings.bloom, output.exposure, table_, accumulation_);
  stats.ms.lens += watch.lap();
  const PostSteps finish{.tone = paths || blurred, .glow = settings.bloom.has_value()};
  for_each_block(snapshot_.view.window, blocks_per_tile,
                 [&](Point corner) { tasks_.encode_accumulation(accumulation_, finish, output, corner); });
  stats.ms.encode += watch.lap();
}

void Pipeline::add_worker_stats(double tiles_ms, Stats& stats) const {
  constexpr std::array tile_stages{&Timings::cull,  &Timings::raster, &Timings::resolve, &Timings::light,
                                   &Timings::trace, &Timings::reuse,  &Timings::encode};
  Timings timed;
  for (const WorkerSlot& slot : workers_) {
    if (!slot.joined) continue;
    const Stats& part = slot.scratch->stats;
    stats.triangles_drawn += part.triangles_drawn;
    stats.triangles_binned += part.triangles_binned;
    stats.samples_shaded += part.samples_shaded;
    stats.rays += part.rays;
    stats.pixels_interpolated += part.pixels_interpolated;
    stats.pixels_reused += part.pixels_reused;
    for (const auto stage : tile_stages) {
      timed.*stage += part.ms.*stage;
      timed.total += part.ms.*stage;
    }
  }

  const Size size = snapshot_.view.window.size();
  stats.pixels_sampled = std::uint64_t{1} * size.width * size.height - stats.pixels_interpolated - stats.pixels_reused;
  stats.drawn_size = snapshot_.view.size;
  for (const auto stage : tile_stages) stats.ms.*stage += timed.total > 0 ? timed.*stage * tiles_ms / timed.total : 0;
}

}  // namespace tessera
