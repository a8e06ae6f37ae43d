#pragma once

#include <tessera/scene.h>
#include <tessera/settings.h>

#include "scene/snapshot.h"
#include "scene/viewpoint.h"

namespace tessera {

// The scene's lights and the environment's, in the form that the shader reads.
Lighting gather_lighting(const SceneData& scene, const Viewpoint& viewpoint, const Settings& settings);

// `count` directions in the world that stand for the light of a sky, without its suns.
std::vector<EnvironmentSample> environment_samples(const EnvironmentLight& environment, int count);

// The exposure at which a white surface that faces the lights, somewhere typical in the scene, is about white.
float automatic_exposure(const Scene& scene, const Settings& settings);

}  // namespace tessera
