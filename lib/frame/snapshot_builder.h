// What a frame's settings ask of the stages, in the snapshot's terms.
#pragma once

#include <tessera/scene.h>
#include <tessera/settings.h>

#include "post/frame_output.h"
#include "scene/features.h"
#include "scene/viewpoint.h"

namespace tessera {

float exposure_for(const Scene& scene, const Settings& settings);

// Fills a snapshot's lighting, effects, backdrop and lens.
void choose_effects(const Scene& scene, SceneFeatures features, const Viewpoint& viewpoint, const Settings& settings,
                    const FrameOutput& output, Snapshot& snapshot);

}  // namespace tessera
