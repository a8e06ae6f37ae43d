#pragma once

#include <array>

namespace tessera {

constexpr int microfacet_slope_count = 1024;

struct MicrofacetSlope {
  float x, y;
};

// Returns a low-discrepancy sequence of microfacet slopes, in units of alpha. Every prefix of it follows the GGX
// distribution, and the first slope is zero.
const std::array<MicrofacetSlope, microfacet_slope_count>& microfacet_slopes();

}  // namespace tessera
