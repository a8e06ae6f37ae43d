#include "frame/path_kernels.simd.h"

#include <algorithm>

#include "core/platform/flush_to_zero.h"
#include "denoise/filter.simd.h"
#include "integrators/path/develop.simd.h"
#include "integrators/path/film.simd.h"
#include "integrators/path/integrator.simd.h"
#include "integrators/path/pilot.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "shade/light/emitters.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The state of one task that traces rays.
struct TracingTask {
  TracingTask(const FrameContext& frame, ThreadScratch& scratch)
      : untimed(scratch.stats.ms, false),
        context{frame.snapshot, frame.buffers.draws, frame.buffers.draws, frame.scene, scratch.stats, untimed} {}

  FlushToZero flush;
  StageTimer untimed;
  RenderContext context;
};

std::vector<SurfacePoint> trace_pilot(const FrameContext& frame, int first, ThreadScratch& scratch) {
  return trace_pilot_paths(TracingTask(frame, scratch).context, first, scratch.wavefronts[0]);
}

void probe_region(const FrameContext& frame, int region, std::span<LightProbe> tiles, std::span<LightProbe> groups,
                  ThreadScratch& scratch) {
  const TracingTask task(frame, scratch);
  const LightDistribution& lights = frame.buffers.lights;
  const std::span<const SurfacePoint> points = lights.regions.points_of(region);
  if (points.empty()) return;
  if (!tiles.empty()) probe_environment(task.context, points, tiles);
  probe_emitters(task.context, lights.area_lights, points, groups);
}

void trace_block(const FrameContext& frame, const PathTask& samples, ThreadScratch& scratch) {
  const TracingTask task(frame, scratch);
  const PathOptions& options = frame.plan.paths;
  const FilmBlock block = frame.buffers.film.block(samples.corner);
  const int end = samples.first + samples.count;
  if (samples.first == 0) clear(block, options);
  for (int first = samples.first, count = 0; first < end && block.cells.unfinished != 0; first += count) {
    // Adaptive sampling estimates the noise after every whole wave, wherever a frame has been cut.
    count = std::min(samples_per_wave - first % samples_per_wave, end - first);
    Wave wave{task.context, options, frame.buffers.lights, {samples.corner, first, count}, scratch.paths->samples};
    trace_wave(wave, block.cells.unfinished, scratch.wavefronts[0], *scratch.paths);
    add_wave(wave, block);
    if (options.noise_target && (first + count) % samples_per_wave == 0)
      finish_converged_cells(block, frame.output, *options.noise_target);
  }
}

void copy_block_for_denoising(const FrameContext& frame, Point corner) {
  copy_for_denoising(frame.buffers.film.block(corner), corner, frame.output.exposure, frame.snapshot.view.size,
                     frame.buffers.noisy);
}

void develop_block(const FrameContext& frame, Point corner) {
  const FramePlan& plan = frame.plan;
  const FilmBlock block = frame.buffers.film.block(corner);
  BlockSums sums;
  develop(block, corner, frame.output, plan.denoiser != Denoise::off ? &frame.buffers.noisy : nullptr, sums);
  if (plan.accumulates) {
    frame.buffers.accumulation.put(sums, corner, accum::radiance, accum::depth);
  } else {
    finish_and_encode(sums, {.tone_map_means = true, .bloom = false}, frame.output, corner);
  }
  if (FrameOutput::wants_guides(frame.output.targets)) write_guides(block, corner, frame.output);
  if (plan.sampling_report) encode_sampled({}, {}, frame.output, corner);
}

}  // namespace

const PathKernels path_kernels{.find_emitters = find_emitters,
                               .trace_pilot = trace_pilot,
                               .probe_region = probe_region,
                               .trace_block = trace_block,
                               .copy_for_denoising = copy_block_for_denoising,
                               .filter = filter_noise,
                               .develop_block = develop_block};

TESSERA_SIMD_END
