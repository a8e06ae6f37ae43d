// Ray packets, camera ray generation, projection and ray differentials for SIMD lanes.
#pragma once

#include <limits>

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct Rays {
  Float3 origin, direction;
};

// Rays with a parametric range [start, end], in multiples of their directions.
struct Segments {
  Rays rays;
  Float start, end;
  Mask active;
};

TESSERA_INLINE Segments unbounded_rays(const Float3& origin, const Float3& direction, Mask active) {
  return {{origin, direction}, 0.0f, std::numeric_limits<float>::infinity(), active};
}

#include "scene/distortion.inl.h"

// Applies lens distortion, or its inverse, to pixel coordinates. `lens` is passed by value, so that the address of the
// caller's `ViewConstants` does not escape.
[[gnu::noinline]] inline Float2 apply_distortion(PixelDistortion lens, Float x, Float y, bool inverse) {
  const std::array point{(x - lens.center[0]) / lens.focal[0], (y - lens.center[1]) / lens.focal[1]};
  const auto [u, v] = inverse ? undistorted(lens.model, point, 2e-7f) : distorted(lens.model, point);
  return {u * lens.focal[0] + lens.center[0], v * lens.focal[1] + lens.center[1]};
}

// Generates camera rays through points of the frame, given in pixels from its top left corner. A ray is NaN where the
// lens distortion has no inverse.
TESSERA_INLINE Rays camera_rays(const ViewConstants& view, Float x, Float y) {
  Float2 at{x, y};
  if (view.distortion) [[unlikely]]
    at = apply_distortion(*view.distortion, x, y, true);
  const Float right = at.x - 0.5f * static_cast<float>(view.size.width),
              down = at.y - 0.5f * static_cast<float>(view.size.height);
  const CameraDifferentials& differentials = view.differentials;
  return {
      broadcast(view.origin) + broadcast(differentials.origin_dx) * right + broadcast(differentials.origin_dy) * down,
      broadcast(view.forward) + broadcast(differentials.direction_dx) * right +
          broadcast(differentials.direction_dy) * down};
}

// Projects a point to pixel coordinates, as the inverse of `camera_rays`. The result is NaN behind the camera.
TESSERA_INLINE Float2 project(const ViewConstants& view, const Float3& point) {
  const Float w = row_times_point(view.to_clip[clip_w], point),
              scale = select(w > 0.0f, 1.0f / w, std::numeric_limits<float>::quiet_NaN());
  const Float2 at{row_times_point(view.to_clip[clip_x], point) * scale + 0.5f * static_cast<float>(view.size.width),
                  row_times_point(view.to_clip[clip_y], point) * scale + 0.5f * static_cast<float>(view.size.height)};
  return view.distortion ? apply_distortion(*view.distortion, at.x, at.y, false) : at;
}

// The screen-space derivatives of a vector: its change for one pixel to the right, and for one pixel down.
struct Differentials {
  Float3 dx, dy;
};

TESSERA_INLINE Differentials load(const PerSampleDifferentials& from, int at) {
  return {load(from.dx, at), load(from.dy, at)};
}

// Returns the differentials of the point at the ray parameter `depth` on a camera ray.
TESSERA_INLINE Differentials footprint(const CameraDifferentials& differentials, Float depth) {
  return {broadcast(differentials.origin_dx) + broadcast(differentials.direction_dx) * depth,
          broadcast(differentials.origin_dy) + broadcast(differentials.direction_dy) * depth};
}

// Returns the differentials of the point at the ray parameter `depth` on a batch's camera rays or secondary rays.
TESSERA_INLINE Differentials footprint(const SampleBatch& batch, int at, Float depth) {
  if (!batch.secondary) return footprint(batch.differentials, depth);
  const Differentials origin = load(batch.origin_differentials, at), direction = load(batch.direction_derivatives, at);
  return {origin.dx + direction.dx * depth, origin.dy + direction.dy * depth};
}

TESSERA_INLINE Differentials direction_differentials(const SampleBatch& batch, int at) {
  if (batch.secondary) return load(batch.direction_derivatives, at);
  return {broadcast(batch.differentials.direction_dx), broadcast(batch.differentials.direction_dy)};
}

TESSERA_SIMD_END
