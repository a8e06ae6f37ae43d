#pragma once

#include <optional>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// Where one view's motion begins.
struct PreviousView {
  Camera camera;
  std::optional<Scene> scene{};  // if not given, nothing in it has moved
};

// Finds where each of a scene's visible instances was at a moment, which must outlive the result. Call it inside an
// arena.
PreviousFrame find_previous_draws(const SceneData& scene, const PreviousView& previous_view, Size size);

}  // namespace tessera
