#pragma once

#include <optional>

#include "scene/scene_data.h"
#include "scene/snapshot.h"

namespace tessera {

// The camera and the scene from which a view's motion vectors are measured.
struct PreviousView {
  Camera camera;
  std::optional<Scene> scene{};  // If not set, no instance has moved.
};

// Finds the previous mesh and transform of each visible instance. `previous_view` must outlive the result. Call it
// inside an arena.
PreviousFrame find_previous_draws(const SceneData& scene, const PreviousView& previous_view, Size size);

}  // namespace tessera
