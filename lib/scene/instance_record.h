#pragma once

#include "scene/material_data.h"
#include "scene/mesh_data.h"

namespace tessera {

// An instance as rays meet it, wherever the camera is.
struct InstanceRecord {
  const MeshData* mesh;
  const MaterialData* material;
  float scale;   // about how many scene units one of the mesh's is
  bool flipped;  // the tracer holds its triangles in a mirrored form, so their fronts run clockwise
};

}  // namespace tessera
