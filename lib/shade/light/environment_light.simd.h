// Environment lookups and image-based lighting (IBL). Directions are in world space, and may have any length.
#pragma once

#include "scene/snapshot.h"
#include "shade/bsdf/specular_lobe.simd.h"

TESSERA_SIMD_BEGIN

// These functions convert between a direction and its coordinates in the equirectangular map.
Float2 equirect_uv(const EnvironmentLight& environment, const Float3& direction);
Float3 equirect_direction(const EnvironmentLight& environment, const Float2& uv);

Float3 environment_radiance(const EnvironmentLight& environment, const Float2& uv);

// Returns the radiance prefiltered with a GGX lobe. It excludes the suns that were extracted as directional lights.
Float3 prefiltered_radiance(const EnvironmentLight& environment, const Float3& direction, Float roughness);
Float3 prefiltered_radiance(const EnvironmentLight& environment, const SpecularLobe& specular, const Float3& to_eye);

// Returns the fraction of the environment's light that arrives at a vector of surfaces. `ambient_occlusion` is the
// fraction that the scene does not block, and the occluders reflect some more.
Float3 multi_bounce_occlusion(const Wavefront& wavefront, int at, Float ambient_occlusion);

// Returns the environment light that a vector of surfaces reflects, by the split-sum approximation, if that fraction of
// it is `arriving`. Glossy lobes get `specular_occlusion` instead: see `RayPayloads`.
Float3 image_based_lighting(const EnvironmentLight& environment, const Wavefront& wavefront, int at,
                            const Float3& arriving, Float specular_occlusion);

TESSERA_SIMD_END
