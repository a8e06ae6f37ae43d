// The edge-stopping functions, which say whether two points may share a signal.
#pragma once

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Returns one over the width of a pixel at a depth, in scene units.
TESSERA_INLINE Float inverse_footprint_at(const ViewConstants& view, Float depth) {
  return (view.perspective ? 1.0f / depth : Float(1.0f)) * (1 / view.pixel_size());
}

// In the next two functions, `offset` leads from one point to the other. Its unit is their distance on the screen,
// measured in the scene at the first point's depth.

// Returns how well the second point lies in the plane of the first. A looser test pools more pixels of a curved
// surface, and blurs more across small steps.
TESSERA_INLINE Float in_plane(const Float3& face, const Float3& offset) {
  return ramp(abs(dot(face, offset)), 1.2f, 0.5f);
}

// Returns whether no large step in depth lies between the points.
TESSERA_INLINE Float adjacent(const Float3& offset) { return ramp(dot(offset, offset), 25.0f, 9.0f); }

// Returns how well two geometric normals agree. It is 0 across a crease of 60 degrees.
TESSERA_INLINE Float same_orientation(const Float3& face, const Float3& other) {
  return ramp(dot(face, other), 0.5f, 0.85f);
}

// Returns how much two lobes overlap. See `signal_channel::sharpness`.
TESSERA_INLINE Float lobe_overlap(const Float3& normal, const Float3& other, Float sharpness) {
  return saturate(1.0f - dot(normal - other, normal - other) * sharpness);
}

TESSERA_SIMD_END
