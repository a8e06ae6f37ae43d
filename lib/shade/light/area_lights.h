#pragma once

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// The odds of each triangle follow its area and its material's emissive factor.
AreaLights gather_area_lights(const SceneData& scene);

}  // namespace tessera
