#include "passes/deferred_shading.simd.h"

#include <optional>

#include "core/bits.h"
#include "integrators/shadow_catcher.simd.h"
#include "integrators/whitted.simd.h"
#include "passes/transmission.simd.h"
#include "passes/transparency.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"
#include "shade/geometry/attributes.simd.h"
#include "shade/geometry/collect.simd.h"
#include "shade/light/light_loop.simd.h"
#include "shade/resolve.simd.h"
#include "temporal/reuse.simd.h"

TESSERA_SIMD_BEGIN
namespace {

void find_surfaces(const FrameJob& job, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch) {
  resolve(job.snapshot, wavefront);
  scratch.stats.ms.resolve += watch.lap();
}

void add_untraced_light(const FrameJob& job, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch) {
  light(job.snapshot, wavefront, scratch.lamps);
  if (job.behind_glass != nullptr) add_screen_space_transmission(job.snapshot.view, *job.behind_glass, wavefront);
  scratch.stats.ms.light += watch.lap();
}

void run_shader(const FrameJob& job, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch) {
  if (job.shader == nullptr) return;
  resolve_attributes(job.snapshot, wavefront.batch, {.motion = false, .material = true}, scratch.attributes);
  scratch.custom_shader->run(*job.shader, job.snapshot, scratch.attributes, wavefront);
  scratch.stats.ms.light += watch.lap();
}

// Puts a block's opaque surfaces between its blended ones and the backdrop.
void compose_block(const FrameJob& job, int block, bool blended, Wavefront& wavefront, ThreadScratch& scratch,
                   Stopwatch& watch) {
  const Point corner = child_corner(scratch.visibility.corner, block, block_size);
  BlockSums own;
  BlockSums& sums = blended ? scratch.blended->sums[block] : own;
  if (!blended) clear(sums);
  if (wavefront.batch.count > 0)
    blended ? add_layer(job, scratch.visibility, block, wavefront, *scratch.blended)
            : add_samples(wavefront, job.output, sums);
  if (job.snapshot.background.any()) {
    scratch.stats.ms.encode += watch.lap();
    add_background(job, scratch.visibility, block, sums, scratch.stats);
    (job.snapshot.background.ground ? scratch.stats.ms.trace : scratch.stats.ms.light) += watch.lap();
  }
  job.accumulation != nullptr ? job.accumulation->put(sums, corner, accum::radiance, accum::bloom)
                              : encode(sums, job.output, corner);
}

void write_pixels(const FrameJob& job, int block, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch) {
  const Point corner = child_corner(scratch.visibility.corner, block, block_size);
  if (corner.x >= job.snapshot.view.size.width || corner.y >= job.snapshot.view.size.height) return;
  const bool blended = job.snapshot.effects.blending && (scratch.blended->blocks >> block & 1) != 0;
  if (blended || job.composes()) {
    compose_block(job, block, blended, wavefront, scratch, watch);
  } else if (wavefront.batch.count == 0) {
    fill_background(job.output, corner, block_size);
  } else {
    encode(wavefront.radiance, wavefront.shares, job.output, corner);
  }
  scratch.stats.ms.encode += watch.lap();
}

// Takes the blocks of a tile through the shader. Each has a wave to itself if their traced light is sampled together.
class TileShader {
 public:
  TileShader(const FrameJob& job, ThreadScratch& scratch, Stopwatch& watch)
      : job_(job), scratch_(scratch), watch_(watch) {
    if (job.reuse != nullptr) reuse_.emplace(*job.reuse, job.snapshot, scratch.visibility, scratch.reused);
  }

  void shade_all() {
    constexpr unsigned all_blocks = (1u << blocks_per_tile) - 1;
    if (!reuse_) return shade_blocks(all_blocks);
    shade_blocks(reuse_->probes());
    reuse_->judge();
    shade_blocks(all_blocks & ~reuse_->probes());
  }

 private:
  void shade_blocks(unsigned blocks) {
    if (job_.plan == nullptr) {
      for (const int block : SetBits(blocks)) {
        if (start(block, 0)) trace({scratch_.wavefronts.data(), 1}, nullptr);
        finish(block, 0);
      }
      return;
    }
    bool needs_rays = false;
    for (Wavefront& wavefront : scratch_.wavefronts) wavefront.batch.count = 0;
    for (const int block : SetBits(blocks)) needs_rays |= start(block, block);
    if (needs_rays) {
      SelectiveLight sparse(*job_.plan, job_.snapshot, scratch_.visibility, scratch_.wavefronts, *scratch_.sparse,
                            scratch_.interpolated);
      trace(scratch_.wavefronts, &sparse);
    }
    for (const int block : SetBits(blocks)) finish(block, block);
  }

  // All that comes before rays. Says whether any sample needs them.
  bool start(int block, int slot) {
    Wavefront& wavefront = scratch_.wavefronts[slot];
    wavefront.batch.count = 0;
    job_.output.prefetch(job_.output.targets.color, child_corner(scratch_.visibility.corner, block, block_size),
                         block_size);
    if ((scratch_.visibility.drawn_blocks >> block & 1) == 0) return false;
    scratch_.stats.samples_shaded += collect(job_.snapshot.view, scratch_.visibility, block, wavefront);
    if (!reuse_) {
      find_surfaces(job_, wavefront, scratch_, watch_);
      add_untraced_light(job_, wavefront, scratch_, watch_);
      return job_.snapshot.effects.traced();
    }
    ReprojectedSamples& memory = scratch_.reprojected[slot];
    scratch_.stats.ms.resolve += watch_.lap();
    const bool needs_surfaces = reuse_->before_resolve(block, wavefront, memory);
    scratch_.stats.ms.reuse += watch_.lap();
    if (needs_surfaces) find_surfaces(job_, wavefront, scratch_, watch_);
    if (reuse_->before_light(wavefront, memory)) add_untraced_light(job_, wavefront, scratch_, watch_);
    return job_.snapshot.effects.traced() && reuse_->before_rays(wavefront, memory);
  }

  void trace(std::span<Wavefront> wavefronts, SelectiveLight* sparse) {
    add_traced_light(job_, wavefronts, sparse, scratch_);
    scratch_.stats.ms.trace += watch_.lap();
  }

  void finish(int block, int slot) {
    Wavefront& wavefront = scratch_.wavefronts[slot];
    if (reuse_) {
      wavefront.batch.count > 0 ? reuse_->finish(block, wavefront, scratch_.reprojected[slot])
                                : reuse_->finish_empty(block);
      scratch_.stats.ms.reuse += watch_.lap();
    }
    if (wavefront.batch.count > 0) run_shader(job_, wavefront, scratch_, watch_);
    write_pixels(job_, block, wavefront, scratch_, watch_);
  }

  const FrameJob& job_;
  ThreadScratch& scratch_;
  Stopwatch& watch_;
  std::optional<TileReuse> reuse_;
};

}  // namespace

void shade(const FrameJob& job, Wavefront& wavefront, ThreadScratch& scratch, Stopwatch& watch) {
  find_surfaces(job, wavefront, scratch, watch);
  add_untraced_light(job, wavefront, scratch, watch);
  if (job.snapshot.effects.traced()) {
    add_traced_light(job, {&wavefront, 1}, nullptr, scratch);
    scratch.stats.ms.trace += watch.lap();
  }
  run_shader(job, wavefront, scratch, watch);
}

void shade_tile(const FrameJob& job, ThreadScratch& scratch, Stopwatch& watch) {
  TileShader(job, scratch, watch).shade_all();
}

TESSERA_SIMD_END
