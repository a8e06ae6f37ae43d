#pragma once

#include "scene/scene_data.h"

namespace tessera {

// True if the scene has visible instances, and alpha leaves nothing of any of them. An image is read only if the
// factors and the vertex colours of all instances leave the question open, and then only up to its first texel that
// shows.
bool is_invisible(const SceneData& scene);

}  // namespace tessera
