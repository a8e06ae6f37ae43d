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
TESSERA_INLINE void add(Float share, float* to) { store(load(to) + share, to); }

}  // namespace

void clear(BlockSums& sums) {
  sums = {};
  sums[accum::depth].fill(std::numeric_limits<float>::infinity());
}

void add_samples(const Wavefront& wavefront, const FrameOutput& output, BlockSums& sums) {
  const SampleWeights& shares = wavefront.shares;
  const PixelSums lit(wavefront.radiance, shares, output, PixelSums::lit),
      unlit(wavefront.radiance, shares, output, PixelSums::unlit),
      toned(wavefront.radiance, shares, output, PixelSums::all_toned);
  for (int at = 0; at < block_pixels; at += lanes) {
    add(xyz(lit[at]), sums, at, accum::radiance);
    add(xyz(unlit[at]), sums, at, accum::unlit);
    add(xyz(toned[at]), sums, at, accum::tone_mapped);
    add(lit[at].w, &sums[accum::lit_coverage][at]);
    add(unlit[at].w, &sums[accum::alpha][at]);
    add(unlit.covered(at), &sums[accum::coverage][at]);
  }

  constexpr float noticed = 0.2f;  // a fainter surface is blurred with what lies behind it
  for (int i = 0; i < shares.count; ++i) {
    float& depth = sums[accum::depth][i < block_pixels ? i : shares.pixel[i]];
    depth = shares.share[i] > noticed ? std::min(depth, wavefront.gbuffer.depth[i]) : depth;
  }
}

void encode_accumulation(const AccumulationBuffer& accumulation, PostSteps finish, const FrameOutput& output,
                         Point corner) {
  BlockSums sums;
  accumulation.get(sums, corner, accum::radiance, accum::depth);
  if (!finish.tone) accumulation.get(sums, corner, accum::tone_mapped, accum::bloom);
  if (finish.glow) accumulation.get(sums, corner, accum::bloom, accum::coverage);
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 lit = load(sums, at, accum::radiance);
    if (finish.tone) {
      const Float share = max(load(&sums[accum::lit_coverage][at]), 1e-6f);
      store(toned(lit * (1.0f / share), output) * share + load(sums, at, accum::unlit), sums, at, accum::tone_mapped);
    }
    if (finish.glow) {
      const Float3 glow = load(sums, at, accum::bloom);
      add(toned(lit + glow, output) - toned(lit, output), sums, at, accum::tone_mapped);
      add(glow, sums, at, accum::radiance);
    }
  }
  encode(sums, output, corner);
}

TESSERA_SIMD_END
