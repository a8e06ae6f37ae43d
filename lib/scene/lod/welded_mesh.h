#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

#include "scene/lod/triangle_bvh.h"
#include "scene/mesh_data.h"

namespace tessera::lod {

// The corners of triangles, as indices of the mesh's vertices.
using Corners = std::vector<std::uint32_t>;

// A mesh as simplification sees it. Vertices that differ only in their normals and tangents are welded, so that an
// exporter's hard edges do not tear the surface apart. Those that differ in texture coordinates or colour form seams.
class WeldedMesh {
 public:
  // Both sets of texture coordinates, the set of the UV output, and the colour. What the mesh lacks is 0.
  using Attributes = Eigen::Array<float, 10, 1, Eigen::DontAlign>;

  static constexpr int first_color = 6;

  explicit WeldedMesh(const MeshData& mesh);

  // Returns a position in the cube from -1 to 1, so that no product of lengths overflows.
  [[nodiscard]] Point position(std::uint32_t vertex) const;
  [[nodiscard]] Attributes attributes(std::uint32_t vertex) const;
  [[nodiscard]] std::vector<Triangle> triangles_of(std::span<const std::uint32_t> some) const;

  const Vertices& vertices;
  float radius;                              // The half size of that cube in the mesh's units.
  std::vector<std::uint32_t> welded;         // For each vertex, the first that it is welded to.
  std::vector<std::uint32_t> same_position;  // For each vertex, the first in its place.
  Corners corners;                           // The triangles that can be drawn, on welded vertices.
  std::vector<int> source_triangles;         // Their indices in the mesh.

 private:
  Point center_;
};

}  // namespace tessera::lod
