// The environment's light. Directions are in the world, and of any length.
#pragma once

#include "scene/snapshot.h"
#include "shade/bsdf/specular_lobe.simd.h"

TESSERA_SIMD_BEGIN

// A direction, where it lies in the panorama, and back.
Float2 equirect_uv(const EnvironmentLight& environment, const Float3& direction);
Float3 equirect_direction(const EnvironmentLight& environment, const Float2& uv);

Float3 environment_radiance(const EnvironmentLight& environment, const Float2& uv);

// The mean in a lobe, without the sky's suns.
Float3 prefiltered_radiance(const EnvironmentLight& environment, const Float3& direction, Float roughness);
Float3 prefiltered_radiance(const EnvironmentLight& environment, const SpecularLobe& specular, const Float3& to_eye);

// What a wave's surfaces reflect of it. `ambient_occlusion` is the share of it that the scene does not hide.
Float3 image_based_lighting(const EnvironmentLight& environment, const Wavefront& wavefront, int at,
                            Float ambient_occlusion);

TESSERA_SIMD_END
