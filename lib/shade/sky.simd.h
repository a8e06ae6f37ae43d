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

// The mean radiance in a surface's glossy lobe, which leans towards the normal of a rough one.
TESSERA_INLINE Float sky_gloss(const Surface& surface) {
  constexpr float horizon_blur = 0.25f;  // so that even a mirror shows no hard line
  const Float mirrored_y = 2.0f * saturate(dot(surface.normal, surface.to_eye)) * surface.normal.y - surface.to_eye.y;
  return sky_radiance(mix(mirrored_y, surface.normal.y, square(surface.roughness)),
                      mix(horizon_blur, 1.0f, surface.roughness));
}

TESSERA_INLINE Float3 reflected_sky(const Surface& surface) {
  return (splat(1.0f) - gloss_share(surface)) * surface.color * sky_radiance(surface.normal.y, 1.0f) +
         gloss_share(surface) * sky_gloss(surface);
}

TESSERA_SIMD_END
