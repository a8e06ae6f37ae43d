// The alpha tests of the rasterizer, and the ray tracer's any-hit filters for masked, blended and transmissive
// surfaces.
#pragma once

#include "scene/any_hit_filter.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The alpha cutoffs at or above which a blended surface counts as a hit.
namespace blend_cutoff_for {
constexpr float faint = 1.0f / 1024;  // For callers that blend the surface with what lies behind it.
constexpr float half = 0.5f;          // For callers that need a single surface: depth and ray queries.
constexpr float never = 2;            // For callers that skip blended surfaces.
}  // namespace blend_cutoff_for

// Returns the `active` pixels at whose centres the triangle passes the alpha test.
Mask alpha_test_pixels(const ViewConstants& view, const Draw& draw, int triangle, AlphaTestOptions options, Int column,
                       Int row, Mask active);

// The filter for rays without differentials. It reads the finest mip level of each texture.
class AlphaFilter : public AnyHitFilter {
 public:
  // With the cutoff `faint`, a blended surface transmits 1 - alpha of the light. With `glass_is_clear`, glass transmits
  // tinted light, and otherwise it blocks the light.
  explicit AlphaFilter(float blend_cutoff = blend_cutoff_for::half, bool glass_is_clear = false)
      : blend_cutoff_(blend_cutoff), glass_is_clear_(glass_is_clear) {}

  [[nodiscard]] Mask passes_alpha_test(const CandidateHit& candidate) const override;
  [[nodiscard]] Float3 transmittance(const CandidateHit& candidate) const override;

 private:
  float blend_cutoff_;
  bool glass_is_clear_;
};

// The filter for the shadow rays of the Whitted integrator and of the ground.
class ShadowFilter : public AlphaFilter {
 public:
  explicit ShadowFilter(bool glass_is_clear) : AlphaFilter(blend_cutoff_for::faint, glass_is_clear) {
    skips_non_casters = true;
  }
};

// The filter for ambient occlusion. An emitter replaces the light that it blocks with its own, up to the `radiance` of
// the environment, so a lamp leaves no dark shadow around itself.
class AmbientOcclusionFilter : public ShadowFilter {
 public:
  AmbientOcclusionFilter(bool glass_is_clear, float radiance) : ShadowFilter(glass_is_clear), radiance_(radiance) {}

  [[nodiscard]] Float3 transmittance(const CandidateHit& candidate) const override;

 private:
  float radiance_;
};

// The filter for camera rays. It tests alpha at the pixels' centres, so that it agrees with `alpha_test_pixels`.
class PrimaryRayFilter : public AlphaFilter {
 public:
  TESSERA_INLINE PrimaryRayFilter(const ViewConstants& view, const DrawTable& draws, Int column, Int row,
                                  AlphaTestOptions options)
      : AlphaFilter(options.blend_cutoff), view_(view), draws_(draws), options_(options), column_(column), row_(row) {
    skips_glass = options.skips_glass;
  }

  [[nodiscard]] Mask passes_alpha_test(const CandidateHit& candidate) const override;

 private:
  const ViewConstants& view_;
  const DrawTable& draws_;
  AlphaTestOptions options_;
  Int column_, row_;
};

// Stochastic transparency for the path tracer: a ray hits a blended surface with a probability equal to its alpha. Each
// triangle shifts `random` by its own hash of `seed`, so that one ray's tests at two triangles are independent.
class StochasticAlphaFilter : public AlphaFilter {
 public:
  // Only the shadow ray of a delta light passes through glass and through instances that cast no shadows. BSDF sampling
  // can find any other light too, and both strategies must see the same scene.
  TESSERA_INLINE StochasticAlphaFilter(Float random, Int seed, bool to_delta_light)
      : AlphaFilter(blend_cutoff_for::half, to_delta_light), random_(random), seed_(seed) {
    skips_non_casters = to_delta_light;
  }

  [[nodiscard]] Mask passes_alpha_test(const CandidateHit& candidate) const override;

 private:
  Float random_;
  Int seed_;
};

TESSERA_SIMD_END
