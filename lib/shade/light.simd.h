#pragma once

#include <vector>

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Lights the surfaces of a batch. Idle samples get no radiance. `nearby` is working memory.
void light(const Lighting& lighting, const SampleBatch& batch, const GBuffer& gbuffer, std::vector<const Lamp*>& nearby,
           Radiance& radiance);

TESSERA_SIMD_END
