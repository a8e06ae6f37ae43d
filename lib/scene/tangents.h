// Smooth tangents by the method of MikkTSpace: Mikkelsen, "Simulation of Wrinkled Surfaces Revisited", 2008.
#pragma once

#include <tessera/mesh.h>

#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "scene/material_data.h"

namespace tessera {

// Generates the tangents of a triangle mesh that has normals and texture coordinates. Each `mesh` argument supplies
// only the vertex arrays. Call the functions inside an arena.
class TangentGenerator {
 public:
  // The tangents follow the mesh's UV set 0 or 1, after the transform.
  TangentGenerator(int uv_set, const std::optional<UvMatrix>& transform) : uv_set_(uv_set), transform_(transform) {}

  // Finds the corners that share a tangent. A vertex whose corners do not, as on the seam of mirrored UVs, is split:
  // `indices` then refers to new vertices after the last one. Returns the vertex that each new vertex is a copy of.
  std::vector<std::uint32_t> group_vertices(const Mesh& mesh, std::span<std::uint32_t> indices);

  // Returns the tangents, as in `Mesh`, of the split mesh or of any deformation of it. A tangent is zero where the
  // texture coordinates define none.
  [[nodiscard]] std::vector<float> tangents(const Mesh& mesh, std::span<const std::uint32_t> indices) const;

 private:
  friend struct detail::Access;
  auto members() { return std::tie(uv_set_, transform_, leaders_); }

  int uv_set_;
  std::optional<UvMatrix> transform_;
  std::vector<std::uint32_t> leaders_;  // For each vertex, the one vertex that stands for its whole group.
};

}  // namespace tessera
