#pragma once

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct Rays {
  Float3 origin, direction;
};

// Through points of the frame, given in pixels from its top left corner.
TESSERA_INLINE Rays camera_rays(const View& view, Float x, Float y) {
  const Float right = x - 0.5f * static_cast<float>(view.size.width),
              down = y - 0.5f * static_cast<float>(view.size.height);
  const RaySpread& spread = view.spread;
  return {broadcast(spread.origin_dx) * right + broadcast(spread.origin_dy) * down,
          broadcast(view.forward) + broadcast(spread.direction_dx) * right + broadcast(spread.direction_dy) * down};
}

TESSERA_SIMD_END
