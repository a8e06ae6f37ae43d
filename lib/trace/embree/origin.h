#pragma once

#include "scene/scene_data.h"

namespace tessera {

// A point from which floats can measure most of a scene well. It follows from the scene alone, and seldom moves when
// instances do. For a scene around its own origin, it is that.
Vec3 choose_origin(const SceneData& scene);

}  // namespace tessera
