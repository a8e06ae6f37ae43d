#pragma once

#include <tessera/settings.h>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// Finds where each of a scene's visible instances was at a moment, which must outlive `past`. Call it inside an arena.
void recall(const SceneData& scene, const Moment& moment, Size size, Past& past);

}  // namespace tessera
