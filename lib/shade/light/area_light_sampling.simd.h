// Samples the emissive triangles of one group of `AreaLights`.
#pragma once

#include "shade/light/area_lights.h"
#include "shade/light/light_sample.simd.h"
#include "shade/light/shadow_terminator.simd.h"

TESSERA_SIMD_BEGIN

LightSample sample_area_lights(const AreaLights& lights, const DrawTable& draws, Int group,
                               const ShadowOrigins& origins, Float2 random, Mask active);

struct AreaLightPdf {
  Int group;
  Float within_group;  // It is 0 for a triangle that is never sampled.
};

// Returns the pdf with which `sample_area_lights` would choose the points that the `active` rays of a wavefront have
// hit. The rays must have unit directions.
AreaLightPdf area_light_pdf(const AreaLights& lights, const Wavefront& wavefront, int at, Mask active);

TESSERA_SIMD_END
