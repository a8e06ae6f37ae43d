#pragma once

#include <span>

#include "passes/compositor.simd.h"
#include "passes/surface_shader.simd.h"
#include "temporal/reuse.simd.h"

TESSERA_SIMD_BEGIN

// Shades the opaque surfaces in a tile's visibility buffer, block by block, and hands each block to the compositor.
class DeferredShadingPass {
 public:
  // With `selective` there is a wavefront for each block, since the blocks trace their rays together. Otherwise one
  // wavefront serves all blocks in turn, and stays in the cache.
  DeferredShadingPass(const RenderContext& context, const VisibilityBuffer& visibility, SurfaceShader& shader,
                      Compositor& compositor, std::span<Wavefront> wavefronts, SelectiveLight* selective = nullptr)
      : context_(context),
        visibility_(visibility),
        shader_(shader),
        compositor_(compositor),
        wavefronts_(wavefronts),
        selective_(selective) {}

  // Shades every sample.
  void run();

  // Shades only the samples that cannot be reused from the previous frame.
  void run(TileReuse& reuse);

 private:
  // `blocks` has a bit for each block.
  void shade_blocks(unsigned blocks, ShadingCache& cache);
  void shade_together(unsigned blocks, ShadingCache& cache);
  void collect_block(int block, Wavefront& wavefront) const;
  [[nodiscard]] Wavefront& wavefront_of(int block) const { return wavefronts_[selective_ != nullptr ? block : 0]; }

  const RenderContext& context_;
  const VisibilityBuffer& visibility_;
  SurfaceShader& shader_;
  Compositor& compositor_;
  std::span<Wavefront> wavefronts_;
  SelectiveLight* selective_;
};

TESSERA_SIMD_END
