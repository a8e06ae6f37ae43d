#include "post/compose.simd.h"

#include <algorithm>
#include <limits>

#include "post/encode.simd.h"
#include "post/sample_resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE void add(const Float3& color, BlockSums& sums, int at, int first) {
  store(load(sums, at, first) + color, sums, at, first);
}
TESSERA_INLINE void add(Float coverage, float* to) { store(load(to) + coverage, to); }

}  // namespace

void clear(BlockSums& sums) {
  sums = {};
  sums[accum::depth].fill(std::numeric_limits<float>::infinity());
}

void add_samples(const Wavefront& wavefront, const FrameOutput& output, Point corner, BlockSums& sums) {
  const SampleWeights& weights = wavefront.sample_weights;
  const PixelSums lit(wavefront.radiance, weights, output, corner, PixelSums::lit),
      unlit(wavefront.radiance, weights, output, corner, PixelSums::unlit),
      tone_mapped(wavefront.radiance, weights, output, corner, PixelSums::all_tone_mapped);
  for (int at = 0; at < block_pixels; at += lanes) {
    add(xyz(lit[at]), sums, at, accum::radiance);
    add(xyz(unlit[at]), sums, at, accum::unlit);
    add(xyz(tone_mapped[at]), sums, at, accum::tone_mapped);
    add(lit[at].w, &sums[accum::lit_coverage][at]);
    add(unlit[at].w, &sums[accum::alpha][at]);
    add(unlit.covered(at), &sums[accum::coverage][at]);
  }

  // A sample with less weight leaves the depth alone, so depth of field blurs it with what lies behind it.
  constexpr float min_depth_weight = 0.2f;
  for (int i = 0; i < weights.count; ++i) {
    float& depth = sums[accum::depth][i < block_pixels ? i : weights.pixel[i]];
    depth = weights.coverage[i] > min_depth_weight ? std::min(depth, wavefront.gbuffer.depth[i]) : depth;
  }
}

void encode_accumulation(const AccumulationBuffer& accumulation, PostSteps steps, const FrameOutput& output,
                         Point corner) {
  BlockSums sums;
  accumulation.get(sums, corner, accum::radiance, accum::depth);
  if (!steps.tone_map_means) accumulation.get(sums, corner, accum::tone_mapped, accum::bloom);
  if (steps.bloom) accumulation.get(sums, corner, accum::bloom, accum::coverage);
  finish_and_encode(sums, steps, output, corner);
}

void finish_and_encode(BlockSums& sums, PostSteps steps, const FrameOutput& output, Point corner) {
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 lit = load(sums, at, accum::radiance);
    if (steps.tone_map_means) {
      const Float coverage = max(load(&sums[accum::lit_coverage][at]), 1e-6f);
      store(to_display(lit * (1.0f / coverage), output) * coverage + load(sums, at, accum::unlit), sums, at,
            accum::tone_mapped);
    }
    if (steps.bloom) {
      const Float3 bloom = load(sums, at, accum::bloom);
      add(to_display(lit + bloom, output) - to_display(lit, output), sums, at, accum::tone_mapped);
      add(bloom, sums, at, accum::radiance);
    }
  }
  encode(sums, output, corner);
}

TESSERA_SIMD_END
