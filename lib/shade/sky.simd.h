// The studio's soft light: a bright ceiling over a dim floor.
#pragma once

#include "core/math.simd.h"
#include "shade/brdf.simd.h"

TESSERA_SIMD_BEGIN

// The radiance around a direction whose height is `y`. With a `blur` of 1 it is exactly what a matte surface gathers.
TESSERA_INLINE Float sky_radiance(Float y, Float blur) {
  constexpr float floor_radiance = 0.14f, ceiling_radiance = 0.62f;
  return mix(floor_radiance, ceiling_radiance, saturate(0.5f + 0.5f * y / blur));
}

TESSERA_INLINE Float3 reflected_sky(const Float3& color, const Float3& specular, Float roughness, const Float3& normal,
                                    const Float3& to_eye) {
  constexpr float horizon_blur = 0.25f;  // so that even a mirror shows no hard line
  const Float cosine = saturate(dot(normal, to_eye));
  const Float mirrored_y = 2.0f * cosine * normal.y - to_eye.y;
  // A rough surface gains less at a glancing angle, and its lobe leans towards its normal.
  const Float3 fresnel = mix(specular, splat(1.0f), schlick_weight(cosine) * square(1.0f - roughness));
  const Float gloss = sky_radiance(mix(mirrored_y, normal.y, square(roughness)), mix(horizon_blur, 1.0f, roughness));
  return (splat(1.0f) - fresnel) * color * sky_radiance(normal.y, 1.0f) + fresnel * gloss;
}

TESSERA_SIMD_END
