#pragma once

#include <optional>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// Where one view's motion begins.
struct PastView {
  Camera camera;
  std::optional<Scene> scene{};  // if not given, nothing in it has moved
};

// Finds where each of a scene's visible instances was at a moment, which must outlive `past`. Call it inside an arena.
void recall(const SceneData& scene, const PastView& moment, Size size, Past& past);

}  // namespace tessera
