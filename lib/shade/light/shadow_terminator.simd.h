// Shadow rays from a surface with smooth normals. Near the terminator, the flat triangles of a smooth shape would
// shadow each other in steps, so there the rays start from the curved surface that the normals describe.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// Returns the lanes that light from `to_light` can reach, if no other surface occludes it.
TESSERA_INLINE Mask can_reach(const Float3& to_light, const Float3& normal, const Float3& face,
                              Float terminator_offset) {
  return (dot(normal, to_light) > 0.0f) & ((dot(face, to_light) > 0.0f) | (terminator_offset > 0.0f));
}

TESSERA_INLINE Float3 shadow_origin(const Float3& to_light, const Float3& position, const Float3& face,
                                    Float terminator_offset) {
  // The offset fades in below this cosine. A larger one smooths coarser meshes, and shifts other shadows more.
  constexpr float grazing = 0.1f;
  return position + face * (terminator_offset * saturate(1.0f - dot(face, to_light) * (1 / grazing)));
}

// The surface points from which shadow rays start. See `SurfaceInteractions`.
struct ShadowOrigins {
  [[nodiscard]] TESSERA_INLINE Float3 towards(const Float3& to_light) const {
    return shadow_origin(to_light, position, face, terminator_offset);
  }

  Float3 position, face;
  Float terminator_offset;
};

TESSERA_SIMD_END
