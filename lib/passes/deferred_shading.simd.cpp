#include "passes/deferred_shading.simd.h"

#include "core/bits.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN

void DeferredShadingPass::run() {
  if (compositor_.write_if_empty(visibility_)) return;
  ShadingCache no_cache;
  shade_blocks(all_blocks, no_cache);
}

void DeferredShadingPass::run(TileReuse& reuse) {
  shade_blocks(reuse.probes(), reuse);
  reuse.choose_refreshed_blocks();
  shade_blocks(all_blocks & ~reuse.probes(), reuse);
}

void DeferredShadingPass::shade_blocks(unsigned blocks, ShadingCache& cache) {
  if (selective_ != nullptr) return shade_together(blocks, cache);
  for (const int block : SetBits(blocks)) shade_together(1u << block, cache);
}

void DeferredShadingPass::shade_together(unsigned blocks, ShadingCache& cache) {
  for (Wavefront& wavefront : wavefronts_) wavefront.batch.count = 0;
  for (const int block : SetBits(blocks)) collect_block(block, wavefront_of(block));
  shader_.integrate({.wavefronts = wavefronts_, .cache = cache, .selective = selective_});
  for (const int block : SetBits(blocks)) {
    Wavefront& wavefront = wavefront_of(block);
    cache.finish(wavefront);
    shader_.finish(wavefront);
    compositor_.write_block(visibility_, wavefront);
  }
}

void DeferredShadingPass::collect_block(int block, Wavefront& wavefront) const {
  compositor_.prefetch(visibility_, block);
  wavefront.block = block;
  if (!visibility_.is_drawn(block)) return;
  const auto timed = context_.timer.scope(&Timings::resolve);
  context_.stats.samples_shaded += collect(context_.snapshot.view, visibility_, block, wavefront);
}

TESSERA_SIMD_END
