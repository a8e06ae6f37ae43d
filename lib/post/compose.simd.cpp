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
  sums[plane::depth].fill(std::numeric_limits<float>::infinity());
}

void add_samples(const Wave& wave, const Film& film, BlockSums& sums) {
  const PixelShares& shares = wave.shares;
  const PixelSums lit(wave.radiance, shares, film, PixelSums::lit),
      unlit(wave.radiance, shares, film, PixelSums::unlit), toned(wave.radiance, shares, film, PixelSums::all_toned);
  for (int at = 0; at < block_pixels; at += lanes) {
    add(xyz(lit[at]), sums, at, plane::lit);
    add(xyz(unlit[at]), sums, at, plane::unlit);
    add(xyz(toned[at]), sums, at, plane::toned);
    add(lit[at].w, &sums[plane::lit_share][at]);
    add(unlit[at].w, &sums[plane::hidden][at]);
    add(unlit.covered(at), &sums[plane::covered][at]);
  }

  constexpr float noticed = 0.2f;  // a fainter surface is blurred with what lies behind it
  for (int i = 0; i < shares.count; ++i) {
    float& depth = sums[plane::depth][i < block_pixels ? i : shares.pixel[i]];
    depth = shares.share[i] > noticed ? std::min(depth, wave.gbuffer.depth[i]) : depth;
  }
}

void develop_canvas(const Canvas& canvas, Finish finish, const Film& film, Point corner) {
  BlockSums sums;
  canvas.get(sums, corner, plane::lit, plane::depth);
  if (!finish.tone) canvas.get(sums, corner, plane::toned, plane::glow);
  if (finish.glow) canvas.get(sums, corner, plane::glow, plane::covered);
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float3 lit = load(sums, at, plane::lit);
    if (finish.tone) {
      const Float share = max(load(&sums[plane::lit_share][at]), 1e-6f);
      store(toned(lit * (1.0f / share), film) * share + load(sums, at, plane::unlit), sums, at, plane::toned);
    }
    if (finish.glow) {
      const Float3 glow = load(sums, at, plane::glow);
      add(toned(lit + glow, film) - toned(lit, film), sums, at, plane::toned);
      add(glow, sums, at, plane::lit);
    }
  }
  encode(sums, film, corner);
}

TESSERA_SIMD_END
