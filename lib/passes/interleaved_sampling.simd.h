#pragma once

#include "integrators/interleaved_rays.simd.h"

TESSERA_SIMD_BEGIN

// Traces the interleaved rays of a tile, from the surfaces and the ground at its pixels' centres. It takes the pixels
// phase by phase, so that the rays of a packet are parallel, or nearly so.
struct InterleavedSamplingPass {
  // The pass skips the blocks outside `window`, and the surfaces of those that have no bit in `shaded_blocks`.
  void run(const VisibilityBuffer& centers, const Window& window, unsigned shaded_blocks) const;

  const RenderContext& context;
  Wavefront& wavefront;
  WhittedScratch& scratch;
  SignalWriter writer;
};

TESSERA_SIMD_END
