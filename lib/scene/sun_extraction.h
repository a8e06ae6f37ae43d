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

struct ExtractedSuns {
  // The radiance that is left in a direction, of what the panorama has there.
  [[nodiscard]] Xyz residual(const Xyz& direction, const Xyzw& radiance) const;

  std::vector<DirectionalLight> suns;
  std::vector<Xyz> centers;  // of the cones from which they were taken
  float threshold = 0;       // the brightness that was left there
};

ExtractedSuns extract_suns(const EquirectMap& equirect);

}  // namespace tessera
