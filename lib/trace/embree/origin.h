#pragma once

#include "scene/scene_data.h"

namespace tessera {

// Returns an origin for the BVH's coordinates that keeps most of the scene precise in floats. The origin depends only
// on the scene's current state, and seldom moves when instances move. It is zero for a scene that surrounds zero.
Vec3 choose_origin(const SceneData& scene);

}  // namespace tessera
