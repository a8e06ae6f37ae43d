#pragma once

#include <tessera/scene.h>
#include <tessera/settings.h>

#include "scene/snapshot.h"
#include "scene/viewpoint.h"

namespace tessera {

// Converts the scene's lights and its environment to the form that the shader reads.
Lighting gather_lighting(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings);

// Returns the map of `Settings::skybox`, if the frame shows one.
std::optional<EnvironmentLight> gather_skybox(const Viewpoint& viewpoint, const Settings& settings);

// Returns `count` world-space directions that approximate the environment's light, without its extracted suns.
std::vector<EnvironmentSample> environment_samples(const EnvironmentLight& environment, int count);

// Returns the exposure at which a white surface that faces the lights, at a typical point of the scene, appears about
// white.
float automatic_exposure(const Scene& scene, const Settings& settings);

// Returns the number of directions that each 4 x 4 pixels of a frame trace together. Supersampling keeps the number of
// directions in the pattern. So a small picture needs fewer for each pixel, since it can then have the larger pattern.
inline int interleaved_ray_count(const Settings& settings) {
  const int side = settings.supersampling;
  const InterleavedPattern plain =
      InterleavedPattern::of(settings.environment_rays, {settings.size.width / side, settings.size.height / side});
  const int fewer = divide_up(settings.environment_rays, 4);
  return InterleavedPattern::of(fewer, settings.size).levels > plain.levels && side > 1 ? fewer
                                                                                        : settings.environment_rays;
}

inline InterleavedPattern interleaved_pattern(const Settings& settings) {
  return InterleavedPattern::of(interleaved_ray_count(settings), settings.size);
}

}  // namespace tessera
