// The ground is a shadow catcher: an infinite plane of which only the shadows that fall on it show.
#pragma once

#include <tessera/choices.h>

#include "core/math.simd.h"
#include "integrators/render_context.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// Returns the distance at which rays hit the plane from above, in lengths of their directions. It is not above 0 for a
// ray that misses.
TESSERA_INLINE Float distance_to(const ShadowCatcher& ground, const Rays& rays) {
  const Float descent = -dot(rays.direction, broadcast(ground.up));
  return select(descent > 1e-12f, (dot(rays.origin, broadcast(ground.up)) - ground.height) / descent, 0.0f);
}

// The points at which rays hit the plane. A ray that misses is not active.
struct GroundPoints {
  TESSERA_INLINE GroundPoints(const ShadowCatcher& ground, const Rays& rays, Mask wanted)
      : position(rays.origin + rays.direction * distance_to(ground, rays)),
        active(wanted & (distance_to(ground, rays) > 0.0f)) {}
  TESSERA_INLINE GroundPoints(const Float3& points, Mask valid) : position(points), active(valid) {}

  Float3 position;
  Mask active;
};

// Returns the fraction of a shadow that shows in pixels of the frame. A contact shadow leaves the outermost pixels of
// the picture alone, however it is supersampled.
TESSERA_INLINE Float shadow_strength(const Snapshot& snapshot, Int column, Int row) {
  const ShadowCatcher& ground = *snapshot.background.ground;
  if (ground.fade_pixels == 0) return ground.strength;
  const auto fade = [&](Int pixel, int size) TESSERA_LAMBDA {
    const Int inside = min(pixel, Int(size - 1) - pixel) - (max_supersampling - 1);
    return smoothstep(saturate(to_float(inside) / ground.fade_pixels));
  };
  return ground.strength * fade(column, snapshot.view.size.width) * fade(row, snapshot.view.size.height);
}

// Traces shadow rays from the plane, and returns the fraction of their light that the scene blocks.
Float trace_ground_rays(const RenderContext& context, Segments segments, bool glass_is_clear = true);

// A subset of the environment's sample directions: every `step`-th, from `first` on.
struct EnvironmentStratum {
  int first, step;
};

// The irradiance of a stratum, and the part of it that the scene blocks. Each is an estimate for all directions, as a
// fraction of their true irradiance.
struct GroundOcclusion {
  Float traced, blocked;
};

GroundOcclusion trace_ground_environment(const RenderContext& context, const GroundPoints& points,
                                         EnvironmentStratum stratum);

// Traces one ray to each light that has soft shadows, and returns the fraction of their irradiance that the scene
// blocks. `on_light` lies in the unit square.
Float trace_ground_soft_lights(const RenderContext& context, const GroundPoints& points, const Float2& on_light);

// The fractions of the irradiance that the scene blocks, for the sources that need many rays.
struct SoftShadows {
  Float environment, lights;
};

// Traces the hard shadows, and returns the fraction of all irradiance that the scene blocks.
Float ground_shadow(const RenderContext& context, const GroundPoints& points, const SoftShadows& soft);

TESSERA_SIMD_END
