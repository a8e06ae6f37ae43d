#include "frame/path_pass.h"

#include <algorithm>

#include "core/stage_timer.h"
#include "core/threads.h"
#include "denoise/oidn.h"
#include "scene/equirect_distribution.h"

namespace tessera {
namespace {

// The pilot pass depends on the frame's size alone, so every region and every number of samples gets the same light
// distribution. It costs about a third of one sample per pixel. More paths give finer regions.
constexpr int pixels_per_pilot_path = 80, min_pilot_paths = 64, max_pilot_paths = 4096;
constexpr std::size_t max_points_per_region = 24;

// More groups of emitters tell more lamps apart, and take more rays to learn.
constexpr int paths_per_group = 16, min_groups = 16;

// What a frame's samples have reached so far.
struct Convergence {
  int most_samples = 0;
  bool is_finished = true;
};

Convergence convergence_of(Film& film, const Window& window) {
  Convergence all;
  for (int y = window.top; y < window.bottom; y += block_size) {
    for (int x = window.left; x < window.right; x += block_size) {
      const FilmBlock::Cells& cells = film.block({x, y}).cells;
      all = {std::max(all.most_samples, std::ranges::max(cells.samples)), all.is_finished && cells.unfinished == 0};
    }
  }
  return all;
}

}  // namespace

void PathPass::run(const Request& request, const FrameContext& frame, Stats& stats) {
  {
    const ScopedTimer timed(stats.ms.trace);
    if (request.earlier_paths == 0) learn_lights(request, frame);
    stats.path_samples = add_samples(request, frame);
  }
  if (frame.plan.denoiser != Denoise::off) {
    const ScopedTimer timed(stats.ms.denoise);
    denoise(frame);
  }
  const ScopedTimer timed(stats.ms.encode);
  scheduler_.for_each_block(frame.plan.window,
                            [&](Point corner, ThreadScratch&) { kernels_.develop_block(frame, corner); });
}

void PathPass::learn_lights(const Request& request, const FrameContext& frame) {
  const Lighting& lighting = frame.snapshot.lighting;
  const int paths = std::clamp(static_cast<int>(area_of(frame.snapshot.view.size) / pixels_per_pilot_path),
                               min_pilot_paths, max_pilot_paths);
  LightDistribution& lights = frame.buffers.lights = {};
  lights.area_lights = AreaLights(kernels_.find_emitters(frame.buffers.draws, lighting.emissive_instances),
                                  static_cast<int>(detail::Access::read(request.scene).instances.end()) + 1,
                                  std::max(paths / paths_per_group, min_groups));

  const bool has_choices = lighting.environment || lights.area_lights.group_count() > 1;
  std::vector<std::vector<SurfacePoint>> found(has_choices ? paths / max_lanes : 0);
  scheduler_.for_each_index(found.size(), [&](std::size_t i, ThreadScratch& scratch) {
    found[i] = kernels_.trace_pilot(frame, static_cast<int>(i) * max_lanes, scratch);
  });
  std::vector<SurfacePoint> points;
  for (const std::vector<SurfacePoint>& some : found) points.insert(points.end(), some.begin(), some.end());
  lights.regions = SurfaceKdTree(std::move(points), max_points_per_region);

  const int regions = lights.regions.region_count();
  LightProbes tiles(lighting.environment ? lighting.environment->distribution->tile_powers : std::span<const float>(),
                    regions),
      groups(lights.area_lights.group_powers, regions);
  scheduler_.for_each_index(regions, [&](std::size_t region, ThreadScratch& scratch) {
    kernels_.probe_region(frame, static_cast<int>(region), tiles.of(region), groups.of(region), scratch);
  });
  lights.learn(tiles, groups);
}

// A frame that may end early adds its samples in rounds over the whole window. Otherwise no thread waits for another.
int PathPass::add_samples(const Request& request, const FrameContext& frame) {
  const Settings& settings = request.settings;
  const int round = settings.on_progress || settings.time_budget ? samples_per_group : settings.samples;
  Stopwatch watch;
  double seconds = 0;
  for (int done = 0;;) {
    const int count = std::min(round, settings.samples - done);
    scheduler_.for_each_block(frame.plan.sampled_window, [&](Point corner, ThreadScratch& scratch) {
      kernels_.trace_block(frame, {corner, request.earlier_paths + done, count}, scratch);
    });
    done += count;
    seconds += watch.lap() / 1000;

    const auto [most_samples, is_finished] = convergence_of(frame.buffers.film, frame.plan.sampled_window);
    const double progress = std::max({is_finished ? 1 : static_cast<double>(done) / settings.samples,
                                      settings.time_budget ? std::min(seconds / *settings.time_budget, 1.0) : 0});
    if ((settings.on_progress && !settings.on_progress(progress)) || progress == 1) return most_samples;
  }
}

void PathPass::denoise(const FrameContext& frame) {
  NoisyFrame& noisy = frame.buffers.noisy;
  noisy.reset(frame.plan.sampled_window);
  scheduler_.for_each_block(frame.plan.sampled_window,
                            [&](Point corner, ThreadScratch&) { kernels_.copy_for_denoising(frame, corner); });
  const Snapshot& snapshot = frame.snapshot;
  const bool is_sharp = snapshot.lens.radius == 0;
  if (frame.plan.denoiser == Denoise::oidn) {
    denoise_with_oidn(noisy, is_sharp && !snapshot.effects.blending, scheduler_.threads());
  } else {
    if (!is_sharp) kernels_.filter(noisy, NoisyFrame::albedo, filter_memory_);
    kernels_.filter(noisy, NoisyFrame::radiance, filter_memory_);
  }
  if (snapshot.effects.glass || snapshot.background.ground || !is_sharp)
    kernels_.filter(noisy, NoisyFrame::transmittance, filter_memory_);
  if (!is_sharp) kernels_.filter(noisy, NoisyFrame::unlit, filter_memory_);
}

}  // namespace tessera
