#pragma once

#include <tessera/annotation.h>

#include <vector>

#include "frame/view_workers.h"

namespace tessera {

// Implements `Renderer::annotate`. Call it inside an arena, with validated settings.
std::vector<Annotation> annotate_view(const Scene& scene, const Camera& camera, const Settings& settings,
                                      Grouping grouping, SceneCache& scenes, ViewWorkers& workers);

}  // namespace tessera
