#pragma once

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Resolves the visibility buffer into a G-buffer. This is not an MSAA resolve. It evaluates the mesh and the material
// at each sample of the wavefront's batch, and also stores the surface interactions if the frame has traced light.
//
// Samples that only start rays, or that rays have hit, get all the anisotropic filtering that they can use from
// supersampling, if the frame has that.
void resolve(const Snapshot& snapshot, const DrawTable& draws, Wavefront& wavefront, bool is_seen_directly = true);

TESSERA_SIMD_END
