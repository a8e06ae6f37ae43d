#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The optional attributes, which need more than the current mesh.
struct WantedAttributes {
  bool motion = false, material = false;
  bool shading_normal = false;  // It needs `material`.
  bool back_faces = false;      // Rays may have hit the backs of single-sided materials.
  int texture_anisotropy = 1;
};

// Computes the surface attributes for AOVs, custom shaders and ray queries, at each sample of a batch. The values of
// idle samples are undefined.
void resolve_attributes(const Snapshot& snapshot, const DrawTable& draws, const SampleBatch& batch,
                        WantedAttributes wanted, Attributes& attributes);

TESSERA_SIMD_END
