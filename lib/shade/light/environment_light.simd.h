// The environment's light. Directions are in the world, and of any length.
#pragma once

#include "scene/snapshot.h"
#include "shade/bsdf/specular_lobe.simd.h"

TESSERA_SIMD_BEGIN

// A direction, where it lies in the panorama, and back.
Float2 panorama_place(const Sky& sky, const Float3& direction);
Float3 panorama_direction(const Sky& sky, const Float2& place);

Float3 sky_radiance(const Sky& sky, const Float2& place);

// The mean in a lobe, without the sky's suns.
Float3 blurred_sky(const Sky& sky, const Float3& direction, Float roughness);
Float3 blurred_sky(const Sky& sky, const Gloss& gloss, const Float3& to_eye);

// What a wave's surfaces reflect of it. `openness` is the share of it that the scene does not hide.
Float3 reflected_sky(const Sky& sky, const Wave& wave, int at, Float openness);

TESSERA_SIMD_END
