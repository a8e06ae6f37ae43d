#pragma once

#include <tessera/frame.h>

#include <vector>

#include "scene/scene_data.h"
#include "scene/snapshot.h"
#include "scene/viewpoint.h"

namespace tessera {

// Fills `snapshot.draws` for the instances in view, and lists them in `in_view`. Rays can meet the others too, so
// `for_rays` fills theirs as well.
// If the view has no near depth yet, it gets one that suits them.
void cull_instances(const SceneData& scene, const Viewpoint& viewpoint, bool for_rays, Snapshot& snapshot,
                    std::vector<int>& in_view, Stats& stats);

}  // namespace tessera
