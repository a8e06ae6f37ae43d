#include "shade/bsdf/microfacet_slopes.h"

#include <cmath>

namespace tessera {
namespace {

// The van der Corput sequence sets the slope's magnitude through GGX's inverse cdf, and the golden angle sets its
// azimuth.
MicrofacetSlope microfacet_slope(int k) {
  // The distribution is cut here, since its long tail would only add ghost images.
  constexpr float max_quantile = 0.9f;
  constexpr float golden_angle = 2.3999632f;
  float quantile = 0, digit = max_quantile / 2;
  for (int bits = k; bits != 0; bits >>= 1, digit /= 2) quantile += (bits & 1) != 0 ? digit : 0;
  const float tan_theta = std::sqrt(quantile / (1 - quantile)), angle = golden_angle * static_cast<float>(k);
  return {tan_theta * std::cos(angle), tan_theta * std::sin(angle)};
}

}  // namespace

const std::array<MicrofacetSlope, microfacet_slope_count>& microfacet_slopes() {
  static const auto slopes = [] {
    std::array<MicrofacetSlope, microfacet_slope_count> all{};
    for (int k = 0; k < microfacet_slope_count; ++k) all[k] = microfacet_slope(k);
    return all;
  }();
  return slopes;
}

}  // namespace tessera
