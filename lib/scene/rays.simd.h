#pragma once

#include <limits>

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct Rays {
  Float3 origin, direction;
};

// The parts of some rays that lie between two multiples of their directions.
struct Segments {
  Rays rays;
  Float start, end;
  Mask active;
};

TESSERA_INLINE Segments unbounded_rays(const Float3& origin, const Float3& direction, Mask active) {
  return {{origin, direction}, 0.0f, std::numeric_limits<float>::infinity(), active};
}

#include "scene/distortion.inl.h"

// Moves points of the picture as its lens does, or back. It takes a copy, so that no address of a view escapes.
[[gnu::noinline]] inline Float2 apply_distortion(PixelDistortion lens, Float x, Float y, bool inverse) {
  const std::array point{(x - lens.center[0]) / lens.focal[0], (y - lens.center[1]) / lens.focal[1]};
  const auto [u, v] = inverse ? undistorted(lens.model, point, 2e-7f) : distorted(lens.model, point);
  return {u * lens.focal[0] + lens.center[0], v * lens.focal[1] + lens.center[1]};
}

// Through points of the frame, given in pixels from its top left corner. Where the lens sees nothing, they are NaN.
TESSERA_INLINE Rays camera_rays(const View& view, Float x, Float y) {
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

// The inverse: where a point shows, in pixels. It is NaN behind the camera.
TESSERA_INLINE Float2 project(const View& view, const Float3& point) {
  const Float w = row_times_point(view.to_clip[clip_w], point),
              scale = select(w > 0.0f, 1.0f / w, std::numeric_limits<float>::quiet_NaN());
  const Float2 at{row_times_point(view.to_clip[clip_x], point) * scale + 0.5f * static_cast<float>(view.size.width),
                  row_times_point(view.to_clip[clip_y], point) * scale + 0.5f * static_cast<float>(view.size.height)};
  return view.distortion ? apply_distortion(*view.distortion, at.x, at.y, false) : at;
}

// How one value of a ray changes from a pixel to the next: to the right, and downwards.
struct Differentials {
  Float3 dx, dy;
};

TESSERA_INLINE Differentials load(const PerSampleDifferentials& from, int at) {
  return {load(from.dx, at), load(from.dy, at)};
}

// Of the point that lies `depth` lengths of its direction along a camera's ray.
TESSERA_INLINE Differentials footprint(const CameraDifferentials& differentials, Float depth) {
  return {broadcast(differentials.origin_dx) + broadcast(differentials.direction_dx) * depth,
          broadcast(differentials.origin_dy) + broadcast(differentials.direction_dy) * depth};
}

// The same, for any ray of a batch.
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
