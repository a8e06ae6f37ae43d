#pragma once

#include <array>

namespace tessera {

// The maximum number of rays for one lobe. More rays cost time, and make the ghost images of a small, bright object in
// a rough reflection fainter.
constexpr int max_lobe_rays = 64;

struct MicrofacetSlope {
  float x, y;
};

// Returns a low-discrepancy sequence of microfacet slopes, in units of alpha. Every prefix of it follows the GGX
// distribution, and the first slope is zero.
const std::array<MicrofacetSlope, max_lobe_rays>& microfacet_slopes();

}  // namespace tessera
