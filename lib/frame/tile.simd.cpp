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

void bin_meshlets(const Snapshot& snapshot, const MeshletRange& range, ThreadScratch& scratch) {
  const Draw& draw = snapshot.draws[range.instance];
  const std::vector<Meshlet>& meshlets = draw.mesh->meshlets();
  const MeshletBounds& shapes = draw.mesh->shapes();

  TriangleSetup setup(snapshot, range.instance, scratch.bins);

  for (int first = range.first; const unsigned chosen : range.chosen) {
    for (const int lane : SetBits(chosen)) {
      if (const unsigned later = chosen >> lane >> 1; later != 0) {
        const int next = first + lane + 1 + std::countr_zero(later);
        prefetch(&shapes.positions[next], sizeof(MeshletBounds::Positions));
        prefetch(&meshlets[next], offsetof(Meshlet, vertices));
      }
      setup.add(meshlets[first + lane], shapes.positions[first + lane]);
      scratch.stats.triangles_drawn += meshlets[first + lane].triangle_count;
    }
    first += MeshletRange::group_size;
  }
  scratch.stats.triangles_binned += setup.finish();
}

void write_aovs(const FrameJob& job, ThreadScratch& scratch) {
  const VisibilityBuffer& visibility = scratch.visibility;
  const FrameOutput& output = job.output;
  if (visibility.drawn_blocks == 0) return clear_aovs(output, visibility.corner, tile_size);
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Point corner = child_corner(visibility.corner, block, block_size);
    if ((visibility.drawn_blocks >> block & 1) == 0) {
      clear_aovs(output, corner, block_size);
      continue;
    }
    write_visibility(job.snapshot, visibility, block, output);
    if (!FrameOutput::wants_attributes(output.targets)) continue;
    Wavefront& wavefront = scratch.wavefronts[0];
    collect_centers(job.snapshot.view, visibility, block, wavefront);
    resolve_attributes(job.snapshot, wavefront.batch,
                       {!output.targets.motion.empty(), !output.targets.base_color.empty()}, scratch.attributes);
    write_attributes(job.snapshot, wavefront.batch, scratch.attributes, output, corner);
  }
}

// Finds what is visible in one tile, by the frame's mode, as often as its pictures need it.
class TileSight {
 public:
  TileSight(const FrameJob& job, const TileTask& task, ThreadScratch& scratch, Stopwatch& watch)
      : job_(job), entries_(scratch.order.sort(job.bins, task.index)), scratch_(scratch), watch_(watch) {
    scratch.visibility.corner = task.corner;
  }

  [[nodiscard]] std::span<const DrawOrder::Item> entries() const { return entries_; }
  [[nodiscard]] bool has_glass() const {
    return std::ranges::any_of(entries_,
                               [](const DrawOrder::Item& item) { return (item.entry->traits & trait::glass) != 0; });
  }

  // Fills the worker's visibility tile with what has none of the `skipped` traits.
  void find(int samples, unsigned skipped) {
    Timings& ms = scratch_.stats.ms;
    if (!job_.rasterizes()) {
      trace_tile(job_, samples, (skipped & trait::blended) != 0 ? blend_cutoff_for::never : blend_cutoff_for::half,
                 scratch_);
      ms.trace += watch_.lap();
      return;
    }
    rasterize(job_.snapshot, entries_, {samples, alpha_test_pixels, 0, skipped}, scratch_.visibility);
    ms.raster += watch_.lap();
    if (job_.depth == nullptr) return;
    (samples == 1 ? write_hiz<1> : write_hiz<max_samples>)(scratch_.visibility, job_.snapshot.view.size, measured_,
                                                           *job_.depth);
    measured_ = true;
    ms.cull += watch_.lap();
  }

  // Whether nothing that was left out can show at any sample found so far.
  [[nodiscard]] bool is_final() const {
    const bool shows = job_.occludees != nullptr && job_.occludees->show_in(scratch_.visibility.corner, *job_.depth);
    scratch_.stats.ms.cull += watch_.lap();
    return !shows;
  }

 private:
  const FrameJob& job_;
  std::span<const DrawOrder::Item> entries_;
  ThreadScratch& scratch_;
  Stopwatch& watch_;
  bool measured_ = false;
};

void write_sparse_depth(const VisibilityBuffer& visibility, int samples, SparseDepth& sparse_depth) {
  sparse_depth.set_tile(visibility.corner, [&](int block) {
    const CellSamples& cell = *visibility.cell(samples, block, 0);
    return (visibility.drawn_blocks >> block & 1) != 0 ? SparseDepth::Mark{cell.reversed_z[0], cell.instance[0]}
                                                       : SparseDepth::Mark{};
  });
}

bool draw_pictures(const FrameJob& job, const TileTask& task, ThreadScratch& scratch, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  const FrameOutput& output = job.output;
  const bool blending = job.snapshot.effects.blending;
  TileSight sight(job, task, scratch, watch);
  if (job.behind_glass != nullptr && !sight.has_glass()) return true;

  // Data are taken at the centre of every pixel. MSAA has no sample there, and selective sampling skips some.
  const bool wants_aovs = FrameOutput::wants_aovs(output.targets) && job.behind_glass == nullptr;
  if (wants_aovs) {
    output.prefetch(output.targets.depth, task.corner, tile_size);
    sight.find(1, 0);
    write_aovs(job, scratch);
    scratch.stats.ms.encode += watch.lap();
  }
  if (job.mode == Mode::path) return true;
  if (job.samples_pixels()) {
    sample_tile(job, task.corner, scratch, watch);
    if (job.sparse_depth != nullptr) {
      job.sparse_depth->set_tile(task.corner, [&](int block) {
        return SparseDepth::Mark{scratch.sparse->reversed_z[0][block],
                                 std::max(scratch.sparse->object[0][block], no_instance)};
      });
    }
    return true;
  }
  const unsigned skipped = (blending ? trait::blended : 0) | (job.skips_glass ? trait::glass : 0);
  if (!wants_aovs || view.samples > 1 || skipped != 0) sight.find(view.samples, skipped);
  if (!sight.is_final()) return false;
  if (!output.wants_color()) return true;
  if (job.sparse_depth != nullptr) write_sparse_depth(scratch.visibility, view.samples, *job.sparse_depth);

  if (blending) peel_transparent_layers(job, sight.entries(), scratch, watch);
  const bool has_layers = blending && scratch.blended->blocks != 0;
  if (scratch.visibility.drawn_blocks == 0 && !job.composes() && !has_layers && job.reuse == nullptr) {
    fill_background(output, task.corner, tile_size);
  } else {
    shade_tile(job, scratch, watch);
  }
  return true;
}

void report_sampling(const FrameJob& job, Point corner, ThreadScratch& scratch) {
  for (int block = 0; block < blocks_per_tile; ++block) {
    const PixelSet &interpolated = scratch.interpolated[block], &reused = scratch.reused[block];
    for (const std::uint16_t cell : interpolated) scratch.stats.pixels_interpolated += std::popcount(cell);
    for (const std::uint16_t cell : reused) scratch.stats.pixels_reused += std::popcount(cell);
    if (!job.output.targets.sampled.empty())
      encode_sampled(interpolated, reused, job.output, child_corner(corner, block, block_size));
  }
}

bool draw_tile(const FrameJob& job, const TileTask& task, ThreadScratch& scratch) {
  std::optional<FlushToZero> flush;
  if (job.traced.handle != nullptr) flush.emplace();
  Stopwatch watch(task.timed);
  scratch.interpolated = scratch.reused = {};
  if (!draw_pictures(job, task, scratch, watch)) return false;
  const bool has_report = job.plan != nullptr || job.reuse != nullptr || !job.output.targets.sampled.empty();
  if (has_report && job.behind_glass == nullptr) report_sampling(job, task.corner, scratch);
  scratch.stats.ms.encode += watch.lap();
  return true;
}

}  // namespace

extern const KernelTable tasks;
const KernelTable tasks{cull_kernels,
                        bin_meshlets,
                        draw_tile,
                        trace_paths,
                        {sum_blocks, sum_stencils},
                        encode_accumulation,
                        {resample_color, resample_linear},
                        pick,
                        intersect,
                        occlude};

TESSERA_SIMD_END
