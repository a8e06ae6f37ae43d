#include "render/pipeline.h"

#include <algorithm>
#include <optional>

#include "core/stopwatch.h"
#include "core/threads.h"
#include "cull/instances.h"
#include "scene/viewpoint.h"
#include "shade/lighting.h"

namespace tessera {
namespace {

// Fewer clusters in a range balance the threads better; more leave fewer packets half empty.
constexpr int clusters_per_range = 64;

// Ranges are grouped into about this many tasks for each thread.
constexpr std::size_t tasks_per_thread = 64;

// Reading the clock at every stage of every block would slow a frame by several per cent, so a large frame times
// only about this many of its tiles.
constexpr int timed_tiles = 48;

float exposure_for(const Scene& scene, const Settings& settings) {
  if (settings.exposure) return *settings.exposure;
  return settings.tone_map == ToneMap::none ? 1 : automatic_exposure(scene, settings);
}

Effects effects_for(const SceneData& scene, const Lighting& lighting, const Settings& settings, const Film& film) {
  if (settings.mode == Mode::raster || !film.wants_color() || lighting.unlit) return {};
  const bool shadows = settings.shadows && !(lighting.suns.empty() && lighting.lamps.empty());
  const bool reflections = settings.reflections && settings.bounces > 0,
             refraction = settings.bounces > 0 && scene.has_glass();
  return {shadows, reflections, refraction, reflections || refraction ? settings.bounces : 0, film.exposure, 0};
}

// Makes the working memory that the frame's tiles need.
void equip(Worker& worker, const FrameJob& job) {
  const auto grow = [](std::vector<Wave>& waves, std::size_t count) { waves.resize(std::max(waves.size(), count)); };
  grow(worker.waves, job.plan != nullptr && job.mode == Mode::hybrid ? children : 1);
  grow(worker.bounced, job.snapshot.effects.bounces);
  if (job.plan != nullptr && !worker.sparse) worker.sparse = std::make_unique<SparseTile>();
}

}  // namespace

Stats Pipeline::render(const Scene& scene, const Camera& camera, const Settings& settings, const Targets& targets) {
  const SceneData& data = detail::Access::read(scene);
  Stats stats;
  Stopwatch watch;
  const Film film(targets, settings, exposure_for(scene, settings));
  const Viewpoint viewpoint(camera, settings.size);
  snapshot_.view = viewpoint.view(film.wants_color() ? settings.msaa : 1);
  gather_lighting(data, viewpoint, settings, snapshot_.lighting);
  snapshot_.effects = effects_for(data, snapshot_.lighting, settings, film);
  const bool rasterizes = settings.mode != Mode::ray, traces = !rasterizes || snapshot_.effects.any();

  data.prepare_materials();
  if (rasterizes) data.prepare_meshes();
  const TracedScene traced = traces ? tracer_.of(data).seen_from(camera.pose().translation()) : TracedScene{};
  snapshot_.effects.eye_distance =
      std::max({std::abs(traced.eye[0]), std::abs(traced.eye[1]), std::abs(traced.eye[2])});
  stats.ms.prepare = watch.lap();

  cull_instances(data, viewpoint, traces, snapshot_, in_view_, stats);
  stats.ms.cull = watch.lap();

  tiles_ = {divide_up(settings.size.width, tile_size), divide_up(settings.size.height, tile_size)};
  for (Seat& seat : workers_) seat.joined = false;
  bins_.clear();
  if (rasterizes) bin_triangles(stats);
  stats.ms.setup = watch.lap();

  std::optional<SamplingPlan> plan;
  if (settings.selective && traces && film.wants_color()) plan.emplace(*settings.selective, settings.size);
  draw_tiles({snapshot_, settings.mode, bins_, traced, plan ? &*plan : nullptr, film});
  add_worker_stats(watch.lap(), stats);
  return stats;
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

void Pipeline::bin_triangles(Stats& stats) {
  ranges_.clear();
  for (const int instance : in_view_) {
    const MeshData& mesh = *snapshot_.draws[instance].mesh;
    const int clusters = static_cast<int>(mesh.clusters().size());
    for (int begin = 0; begin < clusters; begin += clusters_per_range) {
      ranges_.push_back({instance, begin, std::min(begin + clusters_per_range, clusters)});
    }
    stats.triangles_culled += mesh.triangle_count();  // less those drawn, once they are counted
  }

  const std::size_t grain = ranges_.size() / (tasks_per_thread * workers_.size()) + 1;
  parallel_for(ranges_.size(), grain, [&](std::size_t begin, std::size_t end) {
    Worker& worker = this_worker();
    for (std::size_t i = begin; i < end; ++i) tasks_.bin_clusters(snapshot_, ranges_[i], worker);
  });

  for (const Seat& seat : workers_) {
    if (seat.joined) bins_.push_back(&seat.worker->bins);
  }
}

void Pipeline::draw_tiles(const FrameJob& job) {
  const int count = tiles_.width * tiles_.height;
  const int timing_step = (count / timed_tiles) | 1;
  parallel_for(count, [&](std::size_t tile) {
    const int index = static_cast<int>(tile), x = index % tiles_.width, y = index / tiles_.width;
    const TileTask task{index, {x * tile_size, y * tile_size}, (x + 2 * y) % timing_step == 0};
    Worker& worker = this_worker();
    equip(worker, job);
    tasks_.draw_tile(job, task, worker);
  });
}

void Pipeline::add_worker_stats(double tiles_ms, Stats& stats) const {
  constexpr std::array tile_stages{&Timings::raster, &Timings::resolve, &Timings::light, &Timings::trace,
                                   &Timings::encode};
  double timed_ms = 0;
  for (const Seat& seat : workers_) {
    if (!seat.joined) continue;
    const Stats& part = seat.worker->stats;
    stats.triangles_drawn += part.triangles_drawn;
    stats.triangles_binned += part.triangles_binned;
    stats.samples_shaded += part.samples_shaded;
    stats.rays += part.rays;
    stats.pixels_interpolated += part.pixels_interpolated;
    for (const auto stage : tile_stages) {
      stats.ms.*stage += part.ms.*stage;
      timed_ms += part.ms.*stage;
    }
  }
  stats.triangles_culled -= stats.triangles_drawn;
  const Size size = snapshot_.view.size;
  stats.pixels_sampled = std::uint64_t{1} * size.width * size.height - stats.pixels_interpolated;
  for (const auto stage : tile_stages) stats.ms.*stage *= timed_ms > 0 ? tiles_ms / timed_ms : 0;
}

}  // namespace tessera
