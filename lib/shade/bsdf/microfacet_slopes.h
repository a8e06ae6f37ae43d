#pragma once

#include <array>

namespace tessera {

// The most rays for one lobe. More make the ghosts of a small, bright thing in a rough reflection fainter.
constexpr int max_lobe_rays = 64;

struct MicrofacetSlope {
  float x, y;
};

// Slopes of microfacets, in units of alpha. However many of the first are taken, they follow GGX's distribution.
// The very first is level.
const std::array<MicrofacetSlope, max_lobe_rays>& microfacet_slopes();

}  // namespace tessera
