#pragma once

#include <vector>

#include "scene/meshlet_range.h"
#include "scene/scene_data.h"

namespace tessera {

// Builds and returns the meshlets of all visible points and lines. It stands in for culling under a lens that bends
// straight lines, which has no frustum. Call it inside an arena.
std::vector<MeshletRange> all_points_and_lines(const SceneData& scene);

}  // namespace tessera
