#include "frame/pipeline.h"

#include <algorithm>
#include <utility>

#include "core/stage_timer.h"
#include "cull/points_and_lines.h"
#include "frame/snapshot_builder.h"
#include "passes/transmission_pyramid.h"

namespace tessera {
namespace {

FrameKernels::TileKernel main_tile_kernel(const FrameKernels& kernels, ColorPass color) {
  if (color == ColorPass::deferred) return kernels.draw_deferred_tile;
  if (color == ColorPass::selective_pixels) return kernels.draw_selective_tile;
  return kernels.draw_aov_tile;
}

}  // namespace

Stats Pipeline::render(const Request& request) {
  const Size size = request.settings.size;
  const Viewpoint viewpoint(request.camera, size, request.temporal != nullptr ? request.temporal->full_size : size);
  Stats stats;
  const FrameContext context = prepare(request, viewpoint, stats);
  const FramePlan& plan = context.plan;
  ActiveFrame frame{request, viewpoint, context, stats};
  scheduler_.begin_frame(context);

  if (plan.rasterizes) {
    rasterize_tiles(frame);
  } else {
    trace_tiles(frame);
  }
  if (plan.interleaving && plan.reuse)
    run_tiles(frame, kernels_.sample_interleaved_tile, culler_.no_feedback(), scheduler_.all_tiles());
  if (plan.interleaving) draw_tiles(frame, culler_.no_feedback(), ordered_tiles(frame));
  if (plan.transmission) draw_transmission(frame);
  if (plan.color == ColorPass::path) path_pass_.run(request, context, stats);
  if (plan.depth_of_field || plan.bloom) post_process(frame);
  if (plan.accumulates) encode_accumulated(frame);
  finish(frame);
  return stats;
}

FrameContext Pipeline::prepare(const Request& request, const Viewpoint& viewpoint, Stats& stats) {
  const ScopedTimer timed(stats.ms.prepare);
  const Settings& settings = request.settings;
  const SceneData& scene = detail::Access::read(request.scene);
  // The textures come first, so that the rest can reuse the memory of the decoded images.
  scene.prepare_textures(texture_use_for(request.targets), settings.on_warning);
  Appearance appearance = gather_appearance(request, viewpoint);
  FramePlan plan = plan_frame(request, request.features(), appearance);

  if (plan.rasterizes) scene.prepare_meshes();
  if (plan.lod) scene.prepare_lod();
  const TracedScene traced =
      plan.traces_rays ? request.structures.tracer.bvh_for(scene).seen_from(viewpoint.eye()) : TracedScene{};
  Snapshot snapshot = take_snapshot(request, plan, viewpoint, request.structures.bvh, traced, std::move(appearance));
  prepare_buffers(plan, scene, viewpoint, snapshot.view);

  const TemporalContext* temporal = request.temporal;
  ReuseJob reuse = temporal != nullptr
                       ? temporal->history.begin(plan.reuse, snapshot, temporal->change, temporal->reuse_error,
                                                 plan.custom_shader, plan.interleaving)
                       : ReuseJob{};
  const FrameOutput output(request.targets, settings, snapshot.effects.exposure);
  return {std::move(plan), std::move(snapshot), output, traced, std::move(reuse), settings.shader, buffers_};
}

void Pipeline::prepare_buffers(const FramePlan& plan, const SceneData& scene, const Viewpoint& viewpoint,
                               const ViewConstants& view) {
  if (plan.traces_rays) fill_all_draws(scene, viewpoint, buffers_.draws_of_rays(plan));
  if (plan.interleaving) buffers_.signals.reset(view.size);
  if (plan.accumulates) buffers_.accumulation.resize(plan.window.size(), {plan.window.left, plan.window.top});
  if (plan.color == ColorPass::path) buffers_.film.resize(plan.sampled_window, plan.paths);
  if (plan.sparse_depth) buffers_.sparse_depth.reset(view.size, view.perspective);
}

// Draws what occlusion culling predicts to be visible. A second phase redraws the tiles in which more may show.
void Pipeline::rasterize_tiles(ActiveFrame& frame) {
  const Culler::Phase first = cull_first_phase(frame);
  bin_triangles(frame, first.meshlets);
  TileScheduler::Tiles incomplete = run_first_pass(frame, first.feedback, first_pass_tiles(frame));
  frame.redrawn_tiles = static_cast<int>(incomplete.size());
  if (incomplete.empty()) return;

  const Culler::Phase second = cull_second_phase(frame);
  bin_triangles(frame, second.meshlets);
  run_first_pass(frame, second.feedback, std::move(incomplete));
}

void Pipeline::trace_tiles(ActiveFrame& frame) {
  const FramePlan& plan = frame.context.plan;
  culler_.forget_history();
  if (plan.mixes_visibility) bin_triangles(frame, all_points_and_lines(detail::Access::read(frame.request.scene)));
  if (plan.aovs || plan.color != ColorPass::path) run_first_pass(frame, culler_.no_feedback(), first_pass_tiles(frame));
}

Culler::Phase Pipeline::cull_first_phase(ActiveFrame& frame) {
  const ScopedTimer timed(frame.stats.ms.cull);
  return culler_.first_phase(detail::Access::read(frame.request.scene), frame.request.structures.bvh, frame.viewpoint,
                             frame.context.snapshot.view, frame.context.plan.occlusion, buffers_.draws);
}

Culler::Phase Pipeline::cull_second_phase(ActiveFrame& frame) {
  const ScopedTimer timed(frame.stats.ms.cull);
  return culler_.second_phase(detail::Access::read(frame.request.scene), frame.viewpoint, frame.context.snapshot.view,
                              buffers_.draws);
}

// The bins have a fixed budget of memory. A frame that exceeds it is binned in rounds, between which the tiles drop
// their hidden triangles.
void Pipeline::bin_triangles(ActiveFrame& frame, std::span<const MeshletRange> meshlets) {
  const ScopedTimer timed(frame.stats.ms.setup);
  for (auto left = bin_until_full(frame, meshlets); !left.empty(); left = bin_until_full(frame, left)) {
    const std::vector<const Bins*> bins = scheduler_.bins();
    scheduler_.run(kernels_.keep_visible_triangles, {frame.context, bins, culler_.no_feedback()},
                   scheduler_.tiles_in(frame.context.plan.visible_window));
    scheduler_.start_next_round();
  }
}

std::vector<MeshletRange> Pipeline::bin_until_full(ActiveFrame& frame, std::span<const MeshletRange> meshlets) {
  const ViewConstants& view = frame.context.snapshot.view;
  std::vector<std::uint8_t> postponed(meshlets.size());
  scheduler_.for_each_index(meshlets.size(), [&](std::size_t i, ThreadScratch& scratch) {
    if (scratch.bins.bytes() > scratch.bin_capacity) {
      postponed[i] = 1;
    } else {
      kernels_.bin_meshlets(view, buffers_.draws[meshlets[i].instance], meshlets[i], scratch.bins, scratch.stats);
    }
  });
  std::vector<MeshletRange> left;
  for (std::size_t i = 0; i < meshlets.size(); ++i) {
    if (postponed[i] != 0) left.push_back(meshlets[i]);
  }
  return left;
}

TileScheduler::Tiles Pipeline::ordered_tiles(const ActiveFrame& frame) const {
  TileScheduler::Tiles tiles = scheduler_.all_tiles();
  if (frame.context.plan.forwarding) frame.request.temporal->forwarder.order(tiles);
  return tiles;
}

TileScheduler::Tiles Pipeline::first_pass_tiles(const ActiveFrame& frame) const {
  const FramePlan& plan = frame.context.plan;
  return plan.interleaving ? scheduler_.tiles_in(plan.visible_window) : ordered_tiles(frame);
}

// The first pass over the tiles is the one that takes part in occlusion culling.
TileScheduler::Tiles Pipeline::run_first_pass(ActiveFrame& frame, const OcclusionFeedback& feedback,
                                              TileScheduler::Tiles tiles) {
  const FramePlan& plan = frame.context.plan;
  if (!plan.interleaving) return draw_tiles(frame, feedback, std::move(tiles));
  return run_tiles(frame, plan.reuse ? kernels_.plan_reuse_tile : kernels_.sample_interleaved_tile, feedback,
                   std::move(tiles));
}

TileScheduler::Tiles Pipeline::run_tiles(ActiveFrame& frame, FrameKernels::TileKernel kernel,
                                         const OcclusionFeedback& feedback, TileScheduler::Tiles tiles) {
  const ScopedTimer timed(frame.tile_ms);
  const std::vector<const Bins*> bins = scheduler_.bins();
  return scheduler_.run(kernel, {frame.context, bins, feedback}, std::move(tiles));
}

TileScheduler::Tiles Pipeline::draw_tiles(ActiveFrame& frame, const OcclusionFeedback& feedback,
                                          TileScheduler::Tiles tiles) {
  const ScopedTimer timed(frame.tile_ms);
  const FramePlan& plan = frame.context.plan;
  const std::vector<const Bins*> bins = scheduler_.bins();
  const TileJob job{frame.context, bins, feedback};
  const FrameKernels::TileKernel kernel = main_tile_kernel(kernels_, plan.color);
  return plan.forwarding ? scheduler_.run(kernel, job, std::move(tiles), frame.request.temporal->forwarder)
                         : scheduler_.run(kernel, job, std::move(tiles));
}

// Glass occludes nothing in culling, so the bins already hold all that can show.
void Pipeline::draw_transmission(ActiveFrame& frame) {
  const ScopedTimer timed(frame.tile_ms);
  build_transmission_pyramid(buffers_.accumulation, frame.context.output.exposure, buffers_.behind_glass);
  const std::vector<const Bins*> bins = scheduler_.bins();
  scheduler_.run(kernels_.draw_transmission_tile, {frame.context, bins, culler_.no_feedback()}, scheduler_.all_tiles());
}

void Pipeline::post_process(ActiveFrame& frame) {
  const ScopedTimer timed(frame.stats.ms.lens);
  post_process_.run(frame.context.snapshot, frame.context.plan.depth_of_field, frame.request.settings.bloom,
                    buffers_.accumulation);
}

void Pipeline::encode_accumulated(ActiveFrame& frame) {
  const ScopedTimer timed(frame.stats.ms.encode);
  scheduler_.run(kernels_.encode_accumulated_tile, {frame.context, {}, culler_.no_feedback()}, scheduler_.all_tiles());
}

void Pipeline::finish(ActiveFrame& frame) {
  const ViewConstants& view = frame.context.snapshot.view;
  Stats& stats = frame.stats;
  scheduler_.add_thread_stats(frame.tile_ms, stats);
  const Size drawn = frame.context.plan.window.size();
  stats.pixels_sampled =
      std::uint64_t{1} * drawn.width * drawn.height - stats.pixels_interpolated - stats.pixels_reused;
  stats.drawn_size = view.size;
  stats.exposure = frame.context.output.exposure;
  if (frame.context.plan.rasterizes) culler_.finish(frame.viewpoint, view, frame.redrawn_tiles, stats);
  culler_.write_warped_depth(view, frame.request.targets.warped_depth);
}

}  // namespace tessera
