#pragma once

#include <cmath>

#include "core/math.simd.h"
#include "cull/frustum.h"
#include "scene/clusters.h"

TESSERA_SIMD_BEGIN

// Of the vector of clusters that starts at `first`, those that may have a triangle in view and facing the camera.
TESSERA_INLINE Mask clusters_in_view(const ClusterShapes& shapes, int first, const Frustum& frustum, const Xyzw& eye) {
  const Float3 center = load(shapes.center, first), half_size = load(shapes.half_size, first);

  Mask culled = half_size.x < 0.0f;
  for (const Xyzw& plane : frustum.planes) {
    const Xyzw reach{std::abs(plane[0]), std::abs(plane[1]), std::abs(plane[2])};
    culled |= row_times_point(plane, center) + row_times_direction(reach, half_size) < 0.0f;
  }

  // Even the normal that turns most towards the eye points away from it, by more than the cluster's radius.
  const Float3 from_eye = center * eye[3] - Float3{eye[0], eye[1], eye[2]};
  const Float3 axis = load(shapes.cone_axis, first), aside = cross(from_eye, axis);
  const Float cosine = load(&shapes.cone_cosine[first]);
  const Float least = dot(from_eye, axis) * cosine - sqrt(dot(aside, aside) * (1.0f - cosine * cosine));
  culled |= least > sqrt(dot(half_size, half_size)) * eye[3];
  return ~culled;
}

TESSERA_SIMD_END
