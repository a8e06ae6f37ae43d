// Meshlets: small groups of neighbouring triangles that are culled as a unit, and whose vertices are transformed
// together.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/plain.h"
#include "scene/vertices.h"

namespace tessera {

constexpr int meshlet_vertices = 64, meshlet_triangles = 128;

// A meshlet's connectivity, which does not change when the mesh deforms. Unused entries are 0.
struct Meshlet {
  int vertex_count, triangle_count;
  // Four times each corner's local vertex index, which is its offset in a table with four floats for each vertex.
  std::array<std::array<std::uint8_t, meshlet_triangles>, 3> corners;
  std::array<int, meshlet_triangles> triangles;  // The triangles' indices in the mesh.
  std::array<std::uint32_t, meshlet_vertices> vertices;
};

// The vertex positions, bounding boxes and normal cones of a mesh's meshlets. The arrays of bounds are padded to whole
// vectors.
struct MeshletBounds {
  using Positions = std::array<Aligned<float, meshlet_vertices>, 3>;
  using Vectors = std::array<std::vector<float>, 3>;

  std::vector<Positions> positions;
  Vectors center, half_size;
  // The normal cones, for back-face culling. A cone contains the normals of all the meshlet's triangles. Its axis is
  // zero if its half angle is 90 degrees or more.
  Vectors cone_axis;
  std::vector<float> cone_cosine;
};

std::vector<Meshlet> build_meshlets(std::span<const std::uint32_t> indices, const Vertices& vertices);

// Computes the bounds. Normal cones are computed only if `surface` is true, and so not for points and lines.
MeshletBounds fit_meshlets(std::span<const Meshlet> meshlets, const Vertices& vertices, bool surface);

}  // namespace tessera
