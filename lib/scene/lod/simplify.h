#pragma once

#include "scene/lod/error_check.h"
#include "scene/lod/welded_mesh.h"

namespace tessera::lod {

// Returns fewer triangles that pass `check` at `error`, or else `input`, which must pass it. Open borders stay as they
// are, so that no crack opens between meshes that share one.
Corners simplify(const WeldedMesh& mesh, const ErrorCheck& check, const Corners& input, float error);

}  // namespace tessera::lod
