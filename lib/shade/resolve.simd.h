#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Evaluates the mesh and the material at each sample of a batch.
void resolve(const Snapshot& snapshot, const SampleBatch& batch, GBuffer& gbuffer);

TESSERA_SIMD_END
