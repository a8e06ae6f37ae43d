#pragma once

#include "scene/material_data.h"
#include "scene/mesh_data.h"

namespace tessera {

// The data of an instance that ray tracing needs. It does not depend on the camera.
struct InstanceRecord {
  const MeshData* mesh;
  const MaterialData* material;
  float scale;   // The approximate scale from object space to scene units.
  float radius;  // The approximate radius of the mesh in scene units.
  bool flipped;  // True if the tracer stores the triangles mirrored, so that their front faces are clockwise.
  bool casts_shadows;
};

}  // namespace tessera
