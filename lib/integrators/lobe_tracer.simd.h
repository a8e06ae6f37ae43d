#pragma once

#include <span>

#include "integrators/whitted.simd.h"

TESSERA_SIMD_BEGIN

// Traces the reflection or refraction rays of one lobe. They are compacted into a child wavefront, which the integrator
// shades like any other. The results are added to the `Wavefront::incoming` of their parents.
class LobeTracer {
 public:
  static constexpr Quantity quantity = Quantity::radiance;

  // `depth` is the number of bounces that lie behind the parents.
  LobeTracer(const RenderContext& context, WhittedScratch& scratch, Lobe lobe, std::span<Wavefront> parents, int depth)
      : context_(context),
        scratch_(scratch),
        lobe_(lobe),
        parents_(parents),
        depth_(depth),
        child_(scratch.secondary[depth]) {}

  [[nodiscard]] static int channels() { return std::tuple_size_v<IncomingRadiance>; }

  [[nodiscard]] static bool can_interpolate() { return true; }

  // Traces all wanted samples of the only wavefront.
  void trace_all();
  void trace(SampleIndices indices);

 private:
  void trace_chosen();
  bool spawn(int k);
  void flush();
  void intersect(int rays) const;

  const RenderContext& context_;
  WhittedScratch& scratch_;
  Lobe lobe_;
  std::span<Wavefront> parents_;
  int depth_;
  Wavefront& child_;
};

TESSERA_SIMD_END
