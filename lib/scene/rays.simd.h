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

TESSERA_INLINE Segments endless_rays(const Float3& origin, const Float3& direction, Mask active) {
  return {{origin, direction}, 0.0f, std::numeric_limits<float>::infinity(), active};
}

// Through points of the frame, given in pixels from its top left corner.
TESSERA_INLINE Rays camera_rays(const View& view, Float x, Float y) {
  const Float right = x - 0.5f * static_cast<float>(view.size.width),
              down = y - 0.5f * static_cast<float>(view.size.height);
  const RaySpread& spread = view.spread;
  return {broadcast(spread.origin_dx) * right + broadcast(spread.origin_dy) * down,
          broadcast(view.forward) + broadcast(spread.direction_dx) * right + broadcast(spread.direction_dy) * down};
}

// The inverse: where a point shows, in pixels.
TESSERA_INLINE Float2 project(const View& view, const Float3& point) {
  const Float depth = view.perspective ? max(dot(point, broadcast(view.forward)), 1e-18f) : 1.0f;
  const Float scale = 1.0f / (depth * view.pixel_size() * view.pixel_size());
  return {dot(point, broadcast(view.pixel_right())) * scale + 0.5f * static_cast<float>(view.size.width),
          dot(point, broadcast(view.pixel_down())) * scale + 0.5f * static_cast<float>(view.size.height)};
}

// How one value of a ray changes from a pixel to the next: to the right, and downwards.
struct Differentials {
  Float3 dx, dy;
};

TESSERA_INLINE Differentials load(const PerSampleDifferentials& from, int at) {
  return {load(from.dx, at), load(from.dy, at)};
}

// Of the point that lies `depth` lengths of its direction along a camera's ray.
TESSERA_INLINE Differentials footprint(const RaySpread& spread, Float depth) {
  return {broadcast(spread.origin_dx) + broadcast(spread.direction_dx) * depth,
          broadcast(spread.origin_dy) + broadcast(spread.direction_dy) * depth};
}

// The same, for any ray of a batch.
TESSERA_INLINE Differentials footprint(const SampleBatch& batch, int at, Float depth) {
  if (!batch.bounced) return footprint(batch.spread, depth);
  const Differentials origin = load(batch.origin_change, at), direction = load(batch.direction_change, at);
  return {origin.dx + direction.dx * depth, origin.dy + direction.dy * depth};
}

TESSERA_INLINE Differentials direction_differentials(const SampleBatch& batch, int at) {
  if (batch.bounced) return load(batch.direction_change, at);
  return {broadcast(batch.spread.direction_dx), broadcast(batch.spread.direction_dy)};
}

TESSERA_SIMD_END
