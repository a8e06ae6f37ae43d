#pragma once

#include <span>
#include <vector>

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Lists the lamps whose range and cone reach the surfaces of some waves, in their order.
void cull_punctual_lights(const std::vector<PunctualLight>& lamps, std::span<const Wavefront> wavefronts,
                          std::vector<const PunctualLight*>& nearby);

// Gives a wave's surfaces all the light that takes no rays: none from what casts shadows in this frame.
// Idle samples get no radiance. `nearby` is working memory.
void light(const Snapshot& snapshot, Wavefront& wavefront, std::vector<const PunctualLight*>& nearby);

TESSERA_SIMD_END
