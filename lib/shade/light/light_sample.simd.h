// What all kinds of light return for next-event estimation. All pdfs are with respect to solid angle.
#pragma once

#include <vector>

#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

struct LightSample {
  // Accounts for the `probability` of a choice that led to this sample.
  TESSERA_INLINE void include(Float probability) {
    weighted_light = weighted_light * (1.0f / probability);
    pdf *= probability;
    shadow.active &= probability > 0.0f;
  }

  Segments shadow;  // The shadow ray. It is inactive in lanes without a sample.
  Float3 to_light;
  // The unoccluded radiance divided by the pdf, or a delta light's irradiance divided by its probability.
  Float3 weighted_light;
  Float pdf;  // The pdf of `to_light`. It is infinite for a delta light.
};

// Veach's power heuristic: the MIS weight of a strategy with density `pdf`, against a strategy with density `other`.
TESSERA_INLINE Float power_heuristic(Float pdf, Float other) { return 1.0f / (1.0f + square(other / pdf)); }

struct CdfSample {
  Int index;
  Float pmf;
};

// Samples one of `count` items by binary search in the cdf that starts at `cdf[first]`. It rescales `random`, so that
// it is uniform again.
TESSERA_INLINE CdfSample sample_cdf(const std::vector<float>& cdf, Int first, Int count, Float& random) {
  Int at = first;
  for (Int left = count; any(left > 1); left = left - (left >> 1))
    at = select(gather_alike(cdf.data(), at + (left >> 1)) <= random, at + (left >> 1), at);
  const Float low = gather_alike(cdf.data(), at), pmf = gather_alike(cdf.data(), at + 1) - low;
  random = clamp((random - low) / pmf, 0.0f, 0.99999f);
  return {at - first, pmf};
}

TESSERA_SIMD_END
