// The first rays of paths.
#pragma once

#include "scene/rays.simd.h"
#include "shade/bsdf/refraction.simd.h"

TESSERA_SIMD_BEGIN

// Moves the origins of camera rays over the aperture of a thin lens. If depth is range, the aperture faces each ray,
// so that a sphere is in focus.
TESSERA_INLINE Rays through_lens(const ViewConstants& view, const Lens& lens, const Rays& rays, const Float2& random) {
  Float3 right = normalize(broadcast(view.pixel_right())), down = normalize(broadcast(view.pixel_down()));
  if (view.measures_range()) {
    const Tangents across(rays.direction);
    right = across.tangent, down = across.bitangent;
  }
  const Float3 offset = (right * cos_turns(random.x) + down * sin_turns(random.x)) * (sqrt(random.y) * lens.radius);
  return {rays.origin + offset, rays.direction - offset * (1 / lens.focus)};
}

// Returns the segments of a bounce's rays, which have unit directions. Camera rays are clipped.
TESSERA_INLINE Segments path_segments(const ViewConstants& view, const Rays& rays, int bounce, Mask active) {
  if (bounce > 0) return unbounded_rays(rays.origin, rays.direction, active);
  const Float length = view.measures_range() ? 1.0f : 1.0f / dot(rays.direction, broadcast(view.axis));
  return {rays, view.near_depth * length, view.far_depth * length, active};
}

TESSERA_SIMD_END
