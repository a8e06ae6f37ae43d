#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Evaluates the mesh and the material at each sample of a wave's batch: into its G-buffer, and its contacts if the
// frame has traced light.
void resolve(const Snapshot& snapshot, const DrawTable& draws, Wavefront& wavefront);

TESSERA_SIMD_END
