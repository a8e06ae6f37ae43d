// Light sampling for next-event estimation, and the pdfs for multiple importance sampling (MIS). All pdfs are with
// respect to solid angle.
#pragma once

#include "core/wavefront.h"
#include "scene/rays.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct LightSample {
  Segments shadow;  // The shadow ray. It is inactive in lanes without a sample.
  Float3 to_light;
  // The unoccluded radiance divided by the pdf, or a delta light's irradiance divided by its probability.
  Float3 weighted_light;
  Float pdf;  // The pdf of `to_light`. It is infinite for a delta light.
};

// Samples one directional or punctual light, in proportion to an estimate of its unoccluded contribution.
// `on_light` chooses the point of a light with soft shadows at which the shadow ray ends.
LightSample sample_delta_lights(const LightList& lights, const Wavefront& wavefront, int at, Float choice,
                                const Float2& on_light);

LightSample sample_environment(const EnvironmentLight& environment, const SurfaceInteractions& interactions, int at,
                               const Float2& random);
Float environment_pdf(const EnvironmentLight& environment, const Float2& uv);

LightSample sample_area_lights(const AreaLights& area_lights, const DrawTable& draws, const Float3& origin,
                               Float choice, const Float2& random);
// Returns the pdf with which `sample_area_lights` would choose the points that the wavefront's rays have hit. The rays
// must have unit directions.
Float area_light_pdf(const AreaLights& area_lights, const Wavefront& wavefront, int at);

// Veach's power heuristic: the MIS weight of a strategy with density `pdf`, against a strategy with density `other`.
TESSERA_INLINE Float power_heuristic(Float pdf, Float other) { return 1.0f / (1.0f + square(other / pdf)); }

TESSERA_SIMD_END
