// Adaptive supersampling of a light's shadow. A camera sample first traces one ray, or a few towards a light that has
// a size. Only where those disagree with their neighbours does it trace more, which antialiases the edge of a hard
// shadow and fills the penumbra of a soft one.
#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"

TESSERA_SIMD_BEGIN

// Fills `SurfaceInteractions::probe_position` for the camera samples of a frame with MSAA.
void place_shadow_probes(Wavefront& wavefront);

// Returns the wanted samples that have both light and shadow within `reach` pixels of their block, according to the
// first `channels` of `Wavefront::incoming`. Scattered pixels have no neighbours, so all of them are returned.
SampleSet find_shadow_edges(const Wavefront& wavefront, int channels, int reach);

TESSERA_SIMD_END
