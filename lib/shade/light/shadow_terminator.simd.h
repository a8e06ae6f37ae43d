// Shadow rays from a surface with smooth normals. Near the terminator, the flat triangles of a smooth shape would
// shadow each other in steps, so there the rays start from the curved surface that the normals describe.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"

TESSERA_SIMD_BEGIN

// Returns the lanes that light from `to_light` can reach, if no other surface occludes it.
TESSERA_INLINE Mask can_reach(const Float3& to_light, const Float3& normal, const Float3& face,
                              Float terminator_offset) {
  return ((dot(normal, to_light) > 0.0f) & ((dot(face, to_light) > 0.0f) | (terminator_offset > 0.0f))) |
         (terminator_offset < 0.0f);
}

// The surface points from which shadow rays start. See `SurfaceInteractions`.
struct ShadowOrigins {
  // Returns the origin of the shadow ray in the direction `to_light`.
  [[nodiscard]] TESSERA_INLINE Float3 towards(const Float3& to_light) const {
    // The offset fades in below this cosine. A larger one smooths coarser meshes, and shifts other shadows more.
    constexpr float grazing = 0.1f;
    return on_side_of(to_light) +
           face * (max(terminator_offset, 0.0f) * saturate(1.0f - dot(face, to_light) * (1 / grazing)));
  }

  // Returns the position, which moves through a translucent surface if the light is behind it.
  [[nodiscard]] TESSERA_INLINE Float3 on_side_of(const Float3& to_light) const {
    return position + face * select(dot(face, to_light) < 0.0f, min(terminator_offset, 0.0f), 0.0f);
  }

  Float3 position, face;
  Float terminator_offset;
};

TESSERA_INLINE ShadowOrigins shadow_origins_at(const SurfaceInteractions& interactions, int at) {
  return {load(interactions.position, at), load(interactions.geometric_normal, at),
          load(&interactions.terminator_offset[at])};
}

TESSERA_SIMD_END
