// The error that meshoptimizer reports is a weighted mean, which a spike or a wire can exceed many times over. This
// check turns it into a bound.
#pragma once

#include <vector>

#include "scene/lod/triangle_bvh.h"
#include "scene/lod/welded_mesh.h"

namespace tessera::lod {

// Compares simplified versions of a mesh with the original.
class ErrorCheck {
 public:
  explicit ErrorCheck(const WeldedMesh& mesh);

  [[nodiscard]] const TriangleBvh& original() const { return original_; }

  // Returns places at which `simplified` breaks one of these rules. If there are none, it keeps them everywhere.
  // - The Hausdorff distance between the two surfaces is at most `error`.
  // - Near each original vertex, the surface still has about that vertex's texture coordinates and colour.
  // - No thin part has been pressed flat, which would make it vanish when it is seen edge-on.
  [[nodiscard]] std::vector<Point> find_faults(const Corners& simplified, float error) const;

 private:
  void find_attribute_faults(const Corners& simplified, const TriangleBvh& bvh, float error,
                             std::vector<Point>& faults) const;

  // The vertices that the triangles use, and how fast each attribute changes along the edges of each.
  struct Gradient {
    std::uint32_t vertex;
    WeldedMesh::Attributes greatest;
  };

  const WeldedMesh& mesh_;
  TriangleBvh original_;
  std::vector<bool> on_original_fold_;  // For each of `WeldedMesh::same_position`.
  std::vector<Gradient> gradients_;     // Vertices without attributes are left out.
};

}  // namespace tessera::lod
