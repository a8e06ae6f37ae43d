// Discrete levels of detail (LOD): a chain of simplified meshes, of which a frame draws one for each instance.
#pragma once

#include <memory>
#include <vector>

namespace tessera {

class MeshData;

struct LodLevel {
  float error;  // A bound on the Hausdorff distance from the original surface, in the mesh's units.
  std::shared_ptr<const MeshData> mesh;  // Its vertices are among the original's, and have the same origin and box.
  std::vector<int> source_triangles;     // For each triangle, the original one that is nearest to its centroid.
};

// Returns the levels from the finest to the coarsest, with their meshlets. A small mesh has none.
std::vector<LodLevel> build_lod_levels(const MeshData& mesh);

}  // namespace tessera
