// How a path chooses a point of light to aim at.
#pragma once

#include "core/wavefront.h"
#include "scene/rays.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct LightSample {
  Segments shadow;  // not active where there is no light
  Float3 to_light;
  Float3 weighted_light;  // its irradiance if nothing is in the way, over the odds of choosing it
  Float pdf;              // of that direction; infinite for a light with no size
};

// One of the scene's suns and lamps, by the light that each gives.
LightSample sample_delta_lights(const LightList& lights, const Wavefront& wavefront, int at, Float choice);

LightSample sample_environment(const EnvironmentLight& environment, const SurfaceInteractions& interactions, int at,
                               const Float2& random);
Float environment_pdf(const EnvironmentLight& environment, const Float2& uv);

LightSample sample_area_lights(const AreaLights& area_lights, const DrawTable& draws, const Float3& origin,
                               Float choice, const Float2& random);
// Of the unit rays of a wave, for the surfaces that they have hit.
Float area_light_pdf(const AreaLights& area_lights, const Wavefront& wavefront, int at);

// Veach's power heuristic: the weight of a way that has this density, beside another.
TESSERA_INLINE Float power_heuristic(Float pdf, Float other) { return 1.0f / (1.0f + square(other / pdf)); }

TESSERA_SIMD_END
