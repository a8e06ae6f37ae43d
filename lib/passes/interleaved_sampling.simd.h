#pragma once

#include "integrators/interleaved_rays.simd.h"

TESSERA_SIMD_BEGIN

// Traces the interleaved rays of a tile, from the surfaces and the ground at its pixels' centres. It takes the pixels
// phase by phase, so that the rays of a packet are parallel, or nearly so.
struct InterleavedSamplingPass {
  // The pass traces only the pixels that the filter reads for `window`, and for the blocks that are shaded.
  void run(const VisibilityBuffer& centers, const Window& window) const;

  const RenderContext& context;
  Wavefront& wavefront;
  WhittedScratch& scratch;
  SignalWriter writer;
};

TESSERA_SIMD_END
