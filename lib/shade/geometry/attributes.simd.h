#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The optional attributes, which need more than the current mesh.
struct WantedAttributes {
  bool motion, material;
  int texture_anisotropy = 1;
};

// Computes the surface attributes for AOVs and custom shaders, at each sample of a batch of camera rays. The values of
// idle samples are undefined.
void resolve_attributes(const Snapshot& snapshot, const DrawTable& draws, const SampleBatch& batch,
                        WantedAttributes wanted, Attributes& attributes);

TESSERA_SIMD_END
