#pragma once

#include "core/wavefront.h"
#include "shade/light/light_sample.simd.h"

TESSERA_SIMD_BEGIN

// Samples one directional or punctual light, in proportion to an estimate of its unoccluded contribution.
// `on_light` chooses the point of a light with soft shadows at which the shadow ray ends.
LightSample sample_delta_lights(const LightList& lights, const Wavefront& wavefront, int at, Float choice,
                                const Float2& on_light);

TESSERA_SIMD_END
