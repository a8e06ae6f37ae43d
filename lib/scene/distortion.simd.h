// Camera rays and projection for the lenses of distortion.h, in pixels and in world space. The functions are not
// inlined, and take the lens by value, so that they cost a pinhole camera nothing: the address of the caller's
// `ViewConstants` does not escape.
#pragma once

#include <array>
#include <limits>

#include "core/trigonometry.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

#include "scene/distortion.inl.h"

// The screen-space derivatives of a vector: its change for one pixel to the right, and for one pixel down.
struct Differentials {
  Float3 dx, dy;
};

struct DirectionWithDifferentials {
  Float3 direction;
  Differentials differentials;
};

TESSERA_INLINE std::array<Float, 3> in_camera_space(const PixelDistortion& lens, const Float3& point) {
  return {dot(point, broadcast(lens.right)), dot(point, broadcast(lens.down)), dot(point, broadcast(lens.forward))};
}

TESSERA_INLINE std::array<Float, 2> undistorted_pixel(const PixelDistortion& lens, Float x, Float y) {
  return undistorted<Float>(lens.model, {(x - lens.center[0]) / lens.focal[0], (y - lens.center[1]) / lens.focal[1]},
                            2e-7f);
}

TESSERA_INLINE Float3 unmapped_in_world(const PixelDistortion& lens, const std::array<Float, 2>& point) {
  const std::array<Float, 3> local = unmapped(lens.model, point);
  return broadcast(lens.right) * local[0] + broadcast(lens.down) * local[1] + broadcast(lens.forward) * local[2];
}

// Returns the directions through points of the frame, scaled to depth 1. They are NaN outside the lens's valid area.
[[gnu::noinline]] inline Float3 direction_through(PixelDistortion lens, Float x, Float y) {
  return unmapped_in_world(lens, undistorted_pixel(lens, x, y));
}

// The steps to the neighbouring pixels come from the Jacobian. They need no further inversion, and exist up to the edge
// of the valid area.
[[gnu::noinline]] inline DirectionWithDifferentials direction_with_differentials(PixelDistortion lens, Float x,
                                                                                 Float y) {
  const std::array<Float, 2> point = undistorted_pixel(lens, x, y),
                             right = undistorted_step<Float>(lens.model, point, {1 / lens.focal[0], 0.0f}),
                             down = undistorted_step<Float>(lens.model, point, {0.0f, 1 / lens.focal[1]});
  const Float3 direction = unmapped_in_world(lens, point);
  return {direction,
          {unmapped_in_world(lens, {point[0] + right[0], point[1] + right[1]}) - direction,
           unmapped_in_world(lens, {point[0] + down[0], point[1] + down[1]}) - direction}};
}

// Projects points to pixel coordinates. They are NaN outside the lens's valid area.
[[gnu::noinline]] inline Float2 project_through(PixelDistortion lens, Float3 point) {
  const std::array<Float, 2> at = distorted(lens.model, mapped(lens.model, in_camera_space(lens, point)));
  return {at[0] * lens.focal[0] + lens.center[0], at[1] * lens.focal[1] + lens.center[1]};
}

TESSERA_SIMD_END
