// The task that each pass runs for a tile. A task takes its tile through several steps while the tile's data is in the
// core's cache. `draw_deferred_tile` is the main one.
#include <algorithm>
#include <bit>
#include <optional>

#include "core/platform/flush_to_zero.h"
#include "cull/kernels.simd.h"
#include "frame/kernels.h"
#include "frame/path_kernels.simd.h"
#include "passes/aovs.simd.h"
#include "passes/binning.simd.h"
#include "passes/deferred_shading.simd.h"
#include "passes/depth_peeler.simd.h"
#include "passes/interleaved_sampling.simd.h"
#include "passes/mixed_visibility.simd.h"
#include "passes/selective_pixels.simd.h"
#include "passes/transparency.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "post/resample.simd.h"
#include "post/summed_area.simd.h"
#include "raster/visible_triangles.h"

TESSERA_SIMD_BEGIN
namespace {

// Binds the passes to one tile and to one thread's scratch memory.
class Tile {
 public:
  // The surfaces that a pass over the tiles draws. Only a frame with screen-space transmission needs two passes.
  enum class Surfaces { main, with_glass };

  Tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch, Surfaces surfaces = Surfaces::main)
      : frame_(job.frame),
        plan_(frame_.plan),
        scratch_(scratch),
        buffer_(scratch.visibility),
        flush_(plan_.traces_rays),
        timer_(scratch.stats.ms, task.timed),
        context_{frame_.snapshot, frame_.buffers.draws, frame_.buffers.draws_of_rays(plan_),
                 frame_.scene,    scratch.stats,        timer_},
        skipped_(plan_.transmission && surfaces == Surfaces::main ? unsigned{trait::glass} : 0),
        entries_(scratch.order.sort(job.bins, task.index)),
        raster_(context_, entries_, job.occlusion),
        traced_(context_),
        mixed_(context_, raster_, traced_, scratch.peeling_cursors),
        visibility_(choose_visibility()),
        reconstruction_(frame_.snapshot, frame_.buffers.signals, task.corner,
                        plan_.interleaving ? scratch.reconstruction.get() : nullptr),
        shader_(context_, frame_.custom_shader,
                surfaces == Surfaces::with_glass ? &frame_.buffers.behind_glass : nullptr, reconstruction_,
                scratch.shader),
        compositor_(context_, composite_target(plan_, surfaces), frame_.output, frame_.buffers.accumulation,
                    reconstruction_, scratch.layered_blocks) {
    buffer_.corner = task.corner;
  }

  [[nodiscard]] std::span<const DrawOrder::Item> bin_entries() const { return entries_; }
  [[nodiscard]] bool may_show_glass() const { return visibility_.may_show(trait::glass, 0); }
  [[nodiscard]] bool is_complete() { return visibility_.is_complete(buffer_.corner); }

  // AOVs are taken at the centre of every pixel, where MSAA has no sample.
  void find_surfaces_at_centers() {
    frame_.output.prefetch(frame_.output.targets.depth, buffer_.corner, tile_size);
    visibility_.find_nearest({.for_depth_output = !frame_.output.targets.depth.empty()}, buffer_);
  }

  void find_surfaces_for_signals() { visibility_.find_nearest({}, buffer_); }

  void find_opaque_surfaces() {
    const unsigned skipped = skipped_ | (plan_.transparency ? trait::blended : 0);
    visibility_.find_nearest({plan_.msaa, skipped, frame_.snapshot.effects.texture_anisotropy}, buffer_);
  }

  // Adds the triangles that the colour would shade.
  void list_shaded_triangles(VisibleTriangles& visible) {
    find_opaque_surfaces();
    visible.add(buffer_, plan_.msaa);
    if (!plan_.transparency) return;
    for (DepthPeeler peeler(frame_.snapshot.view, visibility_, buffer_, skipped_, scratch_.peeled_layers);
         peeler.next();)
      visible.add(peeler.layer(), plan_.msaa);
  }

  // The opaque surfaces must be in the visibility buffer. Blended layers are never reused.
  void find_blocks_to_shade() {
    if (plan_.transparency && visibility_.may_show(trait::blended, 0)) return;
    TileReuse reuse(frame_.reuse, frame_.snapshot, buffer_, scratch_.reprojected, reused_, timer_);
    frame_.buffers.signals.set_shaded_blocks(buffer_.corner, reuse.blocks_to_shade(scratch_.wavefronts[0]));
  }

  void trace_interleaved_rays() {
    const SignalWriter writer{frame_.buffers.signals, buffer_.corner};
    InterleavedSamplingPass{context_, scratch_.wavefronts[0], scratch_.shader.integrator, writer}.run(buffer_,
                                                                                                      plan_.window);
  }

  void write_aov_outputs() {
    write_aovs(context_, buffer_, frame_.output, scratch_.wavefronts[0], scratch_.shader.attributes);
  }

  void write_sparse_depth() const { frame_.buffers.sparse_depth.set_tile(buffer_, plan_.msaa); }

  void write_sparse_depth_of_selected_pixels() const {
    const SparseTile& tile = scratch_.selective->tile;
    frame_.buffers.sparse_depth.set_tile(buffer_.corner, [&](int block) {
      return SparseDepth::Sample{tile.reversed_z[0][block], std::max(tile.object[0][block], no_instance)};
    });
  }

  void shade_transparent_layers() {
    TransparencyPass{context_, visibility_, shader_, compositor_, scratch_.wavefronts[0], scratch_.peeled_layers}.run(
        buffer_, skipped_);
  }

  void shade_opaque_surfaces() { DeferredShadingPass(context_, buffer_, shader_, compositor_, wavefronts()).run(); }

  // Like `shade_opaque_surfaces`, with the selective sampling and the reuse that the plan asks for.
  void shade_opaque_surfaces_as_planned() {
    std::optional<SelectiveLight> selective;
    if (plan_.selective)
      selective.emplace(*plan_.selective, frame_.snapshot, buffer_, wavefronts(), scratch_.selective->tile,
                        interpolated_);
    DeferredShadingPass pass(context_, buffer_, shader_, compositor_, wavefronts(), selective ? &*selective : nullptr);
    if (!plan_.reuse) return pass.run();
    const std::span reprojected = std::span(scratch_.reprojected).first(wavefront_count(plan_));
    TileReuse reuse(frame_.reuse, frame_.snapshot, buffer_, reprojected, reused_, timer_);
    pass.run(reuse);
  }

  void shade_selected_pixels() {
    SelectivePixelPass{context_,           *plan_.selective, shader_, frame_.output, buffer_, scratch_.wavefronts[0],
                       *scratch_.selective}
        .run(buffer_.corner, interpolated_);
  }

  void report_sampling() {
    const auto timed = timer_.scope(&Timings::encode);
    for (int block = 0; block < blocks_per_tile; ++block) {
      for (const std::uint16_t cell : interpolated_[block]) scratch_.stats.pixels_interpolated += std::popcount(cell);
      for (const std::uint16_t cell : reused_[block]) scratch_.stats.pixels_reused += std::popcount(cell);
      encode_sampled(interpolated_[block], reused_[block], frame_.output,
                     child_corner(buffer_.corner, block, block_size));
    }
  }

 private:
  VisibilityPass& choose_visibility() {
    if (plan_.rasterizes) return raster_;
    if (entries_.empty()) return traced_;
    return mixed_;
  }

  static CompositeTarget composite_target(const FramePlan& plan, Surfaces surfaces) {
    if (surfaces == Surfaces::with_glass) return CompositeTarget::accumulation_with_glass;
    return plan.accumulates ? CompositeTarget::accumulation : CompositeTarget::output;
  }

  [[nodiscard]] std::span<Wavefront> wavefronts() const {
    return std::span(scratch_.wavefronts).first(wavefront_count(plan_));
  }

  const FrameContext& frame_;
  const FramePlan& plan_;
  ThreadScratch& scratch_;
  VisibilityBuffer& buffer_;
  FlushToZero flush_;
  StageTimer timer_;
  RenderContext context_;
  unsigned skipped_;  // The traits of the surfaces that the colour leaves out.
  std::span<const DrawOrder::Item> entries_;
  RasterVisibility raster_;
  TracedVisibility traced_;
  MixedVisibility mixed_;
  VisibilityPass& visibility_;
  Reconstruction reconstruction_;
  SurfaceShader shader_;
  Compositor compositor_;
  TileSet interpolated_{}, reused_{};
};

// The first pass of a frame with reuse and interleaved rays. Occlusion culling must know the surfaces of all passes.
TileStatus plan_reuse_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  Tile tile(job, task, scratch);
  if (job.occlusion.kind != OcclusionFeedback::none) tile.find_surfaces_for_signals();
  tile.find_opaque_surfaces();
  if (!tile.is_complete()) return TileStatus::incomplete;
  tile.find_blocks_to_shade();
  return TileStatus::finished;
}

// The pass before `draw_deferred_tile`.
TileStatus sample_interleaved_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  Tile tile(job, task, scratch);
  if (job.occlusion.kind != OcclusionFeedback::none) tile.find_opaque_surfaces();
  tile.find_surfaces_for_signals();
  if (!tile.is_complete()) return TileStatus::incomplete;
  tile.trace_interleaved_rays();
  return TileStatus::finished;
}

// `Mode::raster`, `hybrid` and `ray`.
TileStatus draw_deferred_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  const FramePlan& plan = job.frame.plan;
  Tile tile(job, task, scratch);
  // The AOVs come first, since the colour may overwrite their visibility buffer. An incomplete tile writes them again.
  if (plan.aovs) {
    tile.find_surfaces_at_centers();
    tile.write_aov_outputs();
  }
  if (!plan.shares_visibility) tile.find_opaque_surfaces();
  if (!tile.is_complete()) return TileStatus::incomplete;
  if (plan.sparse_depth) tile.write_sparse_depth();
  if (plan.transparency) tile.shade_transparent_layers();
  tile.shade_opaque_surfaces_as_planned();
  if (plan.sampling_report) tile.report_sampling();
  return TileStatus::finished;
}

// `Mode::ray` with selective sampling of whole pixels.
TileStatus draw_selective_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  const FramePlan& plan = job.frame.plan;
  Tile tile(job, task, scratch);
  if (plan.aovs) {
    tile.find_surfaces_at_centers();
    tile.write_aov_outputs();
  }
  tile.shade_selected_pixels();
  if (plan.sparse_depth) tile.write_sparse_depth_of_selected_pixels();
  tile.report_sampling();
  return TileStatus::finished;
}

// A frame without colour, and the AOVs of `Mode::path`.
TileStatus draw_aov_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  Tile tile(job, task, scratch);
  tile.find_surfaces_at_centers();
  if (!tile.is_complete()) return TileStatus::incomplete;
  if (job.frame.plan.aovs) tile.write_aov_outputs();
  return TileStatus::finished;
}

// Screen-space transmission in `Mode::raster`. A tile that has glass is drawn again, over the frame without glass.
TileStatus draw_transmission_tile(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  const FramePlan& plan = job.frame.plan;
  Tile tile(job, task, scratch, Tile::Surfaces::with_glass);
  if (!tile.may_show_glass()) return TileStatus::finished;
  tile.find_opaque_surfaces();
  if (plan.sparse_depth) tile.write_sparse_depth();
  if (plan.transparency) tile.shade_transparent_layers();
  tile.shade_opaque_surfaces();
  return TileStatus::finished;
}

// Makes room in full bins. It keeps the triangles that any of the functions above would see in the tile so far.
TileStatus keep_visible_triangles(const TileJob& job, const TileTask& task, ThreadScratch& scratch) {
  const FramePlan& plan = job.frame.plan;
  VisibleTriangles visible;
  if (plan.transmission) Tile(job, task, scratch, Tile::Surfaces::with_glass).list_shaded_triangles(visible);
  Tile tile(job, task, scratch);
  if (plan.aovs || plan.interleaving || plan.color == ColorPass::none) {
    tile.find_surfaces_at_centers();
    visible.add(scratch.visibility, 1);
  }
  if (plan.color != ColorPass::none && !plan.shares_visibility) tile.list_shaded_triangles(visible);
  visible.copy(tile.bin_entries(), task.index, scratch.kept_bins);
  return TileStatus::finished;
}

// The last pass of a frame that accumulates writes the frame's images. The compositor has tone mapped each sample
// before averaging, which keeps edges smooth. Paths and depth of field average radiance, so their means are tone mapped
// here.
TileStatus encode_accumulated_tile(const TileJob& job, const TileTask& task, ThreadScratch& /*scratch*/) {
  const FramePlan& plan = job.frame.plan;
  const PostSteps steps{.tone_map_means = plan.color == ColorPass::path || plan.depth_of_field, .bloom = plan.bloom};
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Point corner = child_corner(task.corner, block, block_size);
    if (corner.x < plan.window.right && corner.y < plan.window.bottom)
      encode_accumulation(job.frame.buffers.accumulation, steps, job.frame.output, corner);
  }
  return TileStatus::finished;
}

}  // namespace

extern const FrameKernels frame_kernels;
const FrameKernels frame_kernels{.cull = cull_kernels,
                                 .bin_meshlets = bin_meshlets,
                                 .plan_reuse_tile = plan_reuse_tile,
                                 .sample_interleaved_tile = sample_interleaved_tile,
                                 .draw_deferred_tile = draw_deferred_tile,
                                 .draw_selective_tile = draw_selective_tile,
                                 .draw_aov_tile = draw_aov_tile,
                                 .draw_transmission_tile = draw_transmission_tile,
                                 .keep_visible_triangles = keep_visible_triangles,
                                 .encode_accumulated_tile = encode_accumulated_tile,
                                 .path = &path_kernels,
                                 .summed_area = {sum_blocks, sum_stencils},
                                 .resample = {resample_color, resample_linear}};

TESSERA_SIMD_END
