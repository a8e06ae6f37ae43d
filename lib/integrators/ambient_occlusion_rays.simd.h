#pragma once

#include <span>

#include "integrators/render_context.h"
#include "selective/refinement.simd.h"

TESSERA_SIMD_BEGIN

// The ambient occlusion of the samples that share no rays with their neighbours. Camera samples all trace the same
// directions, so there is no noise. The hit of a secondary ray traces only a stratum of them, and the rays of a rough
// lobe use different strata. The result is left in `Wavefront::incoming`.
struct AmbientOcclusionRays {
  static constexpr Quantity quantity = Quantity::visibility;
  [[nodiscard]] static int channels() { return 1; }
  [[nodiscard]] static bool can_interpolate() { return true; }

  static void mark_wanted(Wavefront& wavefront);
  void trace_all() const;
  void trace(SampleIndices indices) const;

  const RenderContext& context;
  std::span<Wavefront> wavefronts;
  bool secondary;
};

TESSERA_SIMD_END
