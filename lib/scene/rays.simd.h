// Ray packets, camera ray generation, projection and ray differentials for SIMD lanes.
#pragma once

#include <limits>

#include "core/math.simd.h"
#include "scene/distortion.simd.h"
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

// The slab test. It returns the lanes whose segment passes through an axis-aligned box, and allows for rounding.
TESSERA_INLINE Mask meets_box(const Segments& segments, const Xyz& center, const Xyz& half_size) {
  constexpr float rounding = 1e-5f;
  const Rays& rays = segments.rays;
  const auto inverse = [](Float d) TESSERA_LAMBDA { return 1.0f / copy_sign(max(abs(d), 1e-18f), d); };
  const Float3 scale{inverse(rays.direction.x), inverse(rays.direction.y), inverse(rays.direction.z)};
  const Float3 offset = broadcast(center) - rays.origin;
  const Float3 middle = offset * scale,
               half = (broadcast(half_size) + splat(max_component(abs(offset)) * rounding)) * abs(scale);
  return ~(max(max_component(middle - half), segments.start) > min(min_component(middle + half), segments.end));
}

// Generates camera rays through points of the frame, given in pixels from its top left corner. A ray is NaN outside the
// lens's valid area.
TESSERA_INLINE Rays camera_rays(const ViewConstants& view, Float x, Float y) {
  if (view.distortion) [[unlikely]]
    return {splat(0.0f), direction_through(*view.distortion, x, y)};
  const Float right = x - 0.5f * static_cast<float>(view.size.width),
              down = y - 0.5f * static_cast<float>(view.size.height);
  const CameraDifferentials& differentials = view.differentials;
  return {
      broadcast(view.origin) + broadcast(differentials.origin_dx) * right + broadcast(differentials.origin_dy) * down,
      broadcast(view.forward) + broadcast(differentials.direction_dx) * right +
          broadcast(differentials.direction_dy) * down};
}

// Projects a point to pixel coordinates, as the inverse of `camera_rays`. The result is NaN where the camera cannot
// see.
TESSERA_INLINE Float2 project(const ViewConstants& view, const Float3& point) {
  if (view.distortion) [[unlikely]]
    return project_through(*view.distortion, point);
  const Float w = row_times_point(view.to_clip[clip_w], point),
              scale = select(w > 0.0f, 1.0f / w, std::numeric_limits<float>::quiet_NaN());
  return {row_times_point(view.to_clip[clip_x], point) * scale + 0.5f * static_cast<float>(view.size.width),
          row_times_point(view.to_clip[clip_y], point) * scale + 0.5f * static_cast<float>(view.size.height)};
}

// Returns a point's depth, which is the parameter at which its camera ray reaches it.
TESSERA_INLINE Float depth_of(const ViewConstants& view, const Float3& point) {
  return view.measures_range() ? sqrt(dot(point, point)) : row_times_point(view.to_clip[clip_depth], point);
}

TESSERA_INLINE Differentials load(const PerSampleDifferentials& from, int at) {
  return {load(from.dx, at), load(from.dy, at)};
}

// Returns the differentials of the point at the ray parameter `depth` on a camera ray of a rectilinear lens.
TESSERA_INLINE Differentials footprint(const CameraDifferentials& differentials, Float depth) {
  return {broadcast(differentials.origin_dx) + broadcast(differentials.direction_dx) * depth,
          broadcast(differentials.origin_dy) + broadcast(differentials.direction_dy) * depth};
}

// The same for the camera ray through a point of the frame, with any lens.
TESSERA_INLINE Differentials footprint(const ViewConstants& view, Float x, Float y, Float depth) {
  if (!view.distortion) [[likely]]
    return footprint(view.differentials, depth);
  const Differentials direction = direction_with_differentials(*view.distortion, x, y).differentials;
  return {direction.dx * depth, direction.dy * depth};
}

// Returns the differentials of the point at the ray parameter `depth` on a batch's camera rays or secondary rays.
TESSERA_INLINE Differentials footprint(const SampleBatch& batch, int at, Float depth) {
  if (!batch.secondary && !batch.differentials.per_ray) return footprint(batch.differentials, depth);
  const Differentials origin = load(batch.origin_differentials, at), direction = load(batch.direction_derivatives, at);
  return {origin.dx + direction.dx * depth, origin.dy + direction.dy * depth};
}

TESSERA_INLINE Differentials direction_differentials(const SampleBatch& batch, int at) {
  if (batch.secondary || batch.differentials.per_ray) return load(batch.direction_derivatives, at);
  return {broadcast(batch.differentials.direction_dx), broadcast(batch.differentials.direction_dy)};
}

TESSERA_SIMD_END
