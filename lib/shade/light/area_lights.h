#pragma once

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// Builds the distribution for sampling emissive triangles. A triangle's probability is proportional to its area times
// the brightness of its material's emissive factor.
AreaLights gather_area_lights(const SceneData& scene);

}  // namespace tessera
