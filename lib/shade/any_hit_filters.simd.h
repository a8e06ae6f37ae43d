// What the rasterizer and the tracer ask about surfaces with holes, blended ones, and glass.
#pragma once

#include "scene/any_hit_filter.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The alpha from which a blended surface counts as solid.
namespace blend_cutoff_for {
constexpr float faint = 1.0f / 1024;  // for what blends it with what lies behind
constexpr float half = 0.5f;          // for what wants one surface: depth, and ray queries
constexpr float never = 2;
}  // namespace blend_cutoff_for

// Of some pixels of the frame, those at whose centre a triangle with alpha is solid. A blended one is so from half, or
// from faint.
Mask alpha_test_pixels(const Snapshot& snapshot, const Draw& draw, int triangle, Int column, Int row, Mask active);
Mask alpha_test_blended_pixels(const Snapshot& snapshot, const Draw& draw, int triangle, Int column, Int row,
                               Mask active);

// For rays of no width: it reads the finest level of each texture.
class AlphaFilter : public AnyHitFilter {
 public:
  // If blended surfaces are solid from faint, light passes them by their alpha.
  explicit AlphaFilter(float blend_cutoff = blend_cutoff_for::half, bool glass_is_clear = false)
      : blend_cutoff_(blend_cutoff), glass_is_clear_(glass_is_clear) {}

  [[nodiscard]] Mask solid(const CandidateHit& candidate) const override;
  [[nodiscard]] Float3 transmittance(const CandidateHit& candidate) const override;

 protected:
  float blend_cutoff_;

 private:
  bool glass_is_clear_;
};

// For a camera's rays through some pixels. It finds the holes that `alpha_test_pixels` does.
class PrimaryRayFilter : public AlphaFilter {
 public:
  TESSERA_INLINE PrimaryRayFilter(const Snapshot& snapshot, const DrawTable& draws, Int column, Int row,
                                  float blend_cutoff)
      : AlphaFilter(blend_cutoff), snapshot_(snapshot), draws_(draws), column_(column), row_(row) {}

  [[nodiscard]] Mask solid(const CandidateHit& candidate) const override;

 private:
  const Snapshot& snapshot_;
  const DrawTable& draws_;
  Int column_, row_;
};

// For paths: a blended surface is solid with the odds of its alpha. Each triangle shifts `random` by its own hash of
// `seed`, so that one ray's luck at two of them is independent.
class StochasticAlphaFilter : public AlphaFilter {
 public:
  TESSERA_INLINE StochasticAlphaFilter(Float random, Int seed, bool glass_is_clear)
      : AlphaFilter(blend_cutoff_for::half, glass_is_clear), random_(random), seed_(seed) {}

  [[nodiscard]] Mask solid(const CandidateHit& candidate) const override;

 private:
  Float random_;
  Int seed_;
};

TESSERA_SIMD_END
