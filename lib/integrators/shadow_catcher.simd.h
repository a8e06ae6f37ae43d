// The ground is a shadow catcher: an infinite plane of which only the shadows that fall on it show.
#pragma once

#include <cstddef>

#include "integrators/render_context.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// A subset of the environment's sample directions: every `step`-th, from `first` on. Each sample of a pixel takes
// another subset, so that the pixel as a whole sees all of them.
struct EnvironmentStratum {
  std::size_t first, step;
};

// Returns the distance at which rays hit the plane from above, in lengths of their directions. It is not above 0 for a
// ray that misses.
TESSERA_INLINE Float distance_to(const ShadowCatcher& ground, const Rays& rays) {
  const Float descent = -dot(rays.direction, broadcast(ground.up));
  return select(descent > 1e-12f, (dot(rays.origin, broadcast(ground.up)) - ground.height) / descent, 0.0f);
}

// Returns the fraction of the irradiance that the scene blocks where rays hit the plane, or 0 for a ray that misses.
Float ground_shadow(const RenderContext& context, const Rays& rays, Mask active, EnvironmentStratum stratum);

TESSERA_SIMD_END
