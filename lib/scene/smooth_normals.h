// Smooth vertex normals with a crease angle. Each is the angle-weighted mean of face normals: Thürmer and Wüthrich,
// "Computing Vertex Normals from Polygonal Facets", 1998.
#pragma once

#include <memory>

#include "scene/mesh_data.h"

namespace tessera {

// Returns a triangle mesh with computed normals, which remembers its `source`. The copies of the vertices that a crease
// splits follow the source's vertices. If the result has the triangles of `previous`, it shares their meshlets.
std::shared_ptr<const MeshData> smoothed(std::shared_ptr<const MeshData> source, double crease_angle,
                                         const MeshData* previous = nullptr);

// Returns the source of a smoothed mesh, and any other mesh itself.
inline const std::shared_ptr<const MeshData>& unsmoothed(const std::shared_ptr<const MeshData>& mesh) {
  return mesh->smoothing.source ? mesh->smoothing.source : mesh;
}

// Returns `deformed`, which is a new shape of `previous`, and smooths it if `previous` is smoothed.
std::shared_ptr<const MeshData> smoothed_like(const MeshData& previous, std::shared_ptr<const MeshData> deformed);

// Returns a mesh with other positions, and other normals and tangents if `changes` has them: see `Scene::set_vertices`.
std::shared_ptr<const MeshData> with_vertices(const MeshData& mesh, Mesh changes);

}  // namespace tessera
