#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// What takes more than the mesh.
struct WantedAttributes {
  bool motion, material;
};

// Evaluates each sample of a batch of camera rays. The values of idle samples mean nothing.
void resolve_attributes(const Snapshot& snapshot, const DrawTable& draws, const SampleBatch& batch,
                        WantedAttributes wanted, Attributes& attributes);

TESSERA_SIMD_END
