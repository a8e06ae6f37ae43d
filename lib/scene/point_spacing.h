// The size at which the points of a point cloud close its surface.
#pragma once

#include <tessera/settings.h>

#include "scene/scene_data.h"

namespace tessera {

// Returns the side of a point in pixels. That is `Settings::point_size`, unless `auto_point_size` asks for more.
float point_size_for(const SceneData& scene, const Camera& camera, const Settings& settings);

}  // namespace tessera
