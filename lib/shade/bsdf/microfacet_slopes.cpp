#include "shade/bsdf/microfacet_slopes.h"

#include <cmath>

namespace tessera {
namespace {

// Van der Corput's sequence gives the steepness, and the golden angle the direction.
MicrofacetSlope microfacet_slope(int k) {
  constexpr float reach = 0.9f;  // of the distribution: its long tail would only add ghosts
  constexpr float golden_angle = 2.3999632f;
  float share = 0, digit = reach / 2;
  for (int bits = k; bits != 0; bits >>= 1, digit /= 2) share += (bits & 1) != 0 ? digit : 0;
  const float steepness = std::sqrt(share / (1 - share)), angle = golden_angle * static_cast<float>(k);
  return {steepness * std::cos(angle), steepness * std::sin(angle)};
}

}  // namespace

const std::array<MicrofacetSlope, max_lobe_rays>& microfacet_slopes() {
  static const auto slopes = [] {
    std::array<MicrofacetSlope, max_lobe_rays> all{};
    for (int k = 0; k < max_lobe_rays; ++k) all[k] = microfacet_slope(k);
    return all;
  }();
  return slopes;
}

}  // namespace tessera
