// Extracts suns, which are small and very bright spots, from an environment map. As directional lights they cast sharp
// shadows, and the residual map is smooth enough to prefilter.
#pragma once

#include <vector>

#include "scene/equirect_map.h"
#include "scene/lights.h"

namespace tessera {

struct ExtractedSuns {
  // Returns the map's `radiance` in `direction` without the part that the suns have taken.
  [[nodiscard]] Xyz residual(const Xyz& direction, const Xyzw& radiance) const;

  std::vector<DirectionalLight> suns;
  std::vector<Xyz> centers;  // The axes of the cones from which the suns were extracted.
  float threshold = 0;       // The brightness to which the map is clamped in those cones.
};

ExtractedSuns extract_suns(const EquirectMap& equirect);

}  // namespace tessera
