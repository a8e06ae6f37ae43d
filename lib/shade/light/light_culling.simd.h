#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Copies to `nearby`, in their order, the lights whose range and cone reach the bounding box of the wavefronts'
// surfaces.
void cull_lights(const LightList& lights, std::span<const Wavefront> wavefronts, LightList& nearby);

TESSERA_SIMD_END
