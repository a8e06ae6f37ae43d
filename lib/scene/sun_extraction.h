// Small, very bright spots of an environment. As lights of their own they cast sharp shadows, and leave a rest that is
// smooth enough to be filtered.
#pragma once

#include <vector>

#include "scene/equirect_map.h"

namespace tessera {

// A directional light.
struct DirectionalLight {
  Xyz to_light, irradiance;
  float blur = 0;  // what its size adds to the square of GGX's alpha
};

struct FoundSuns {
  // The radiance that is left in a direction, of what the panorama has there.
  [[nodiscard]] Xyz rest(const Xyz& direction, const Xyzw& radiance) const;

  std::vector<DirectionalLight> suns;
  std::vector<Xyz> centers;  // of the cones from which they were taken
  float ceiling = 0;         // the brightness that was left there
};

FoundSuns find_suns(const EquirectMap& equirect);

}  // namespace tessera
