// Clusters: patches of a mesh that are culled as one, and whose vertices are transformed together.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/plain.h"
#include "scene/vertices.h"

namespace tessera {

constexpr int meshlet_vertices = 64, meshlet_triangles = 128;

// What stays the same when a mesh deforms. Unused entries are 0.
struct Meshlet {
  int vertex_count, triangle_count;
  // Four times the number of each corner's vertex in the cluster: its offset in a table of quads.
  std::array<std::array<std::uint8_t, meshlet_triangles>, 3> corners;
  std::array<int, meshlet_triangles> triangles;  // their numbers in the mesh
  std::array<std::uint32_t, meshlet_vertices> vertices;
};

// Where the clusters of a mesh are. The arrays of bounds are padded to whole vectors.
struct MeshletBounds {
  using Positions = std::array<Aligned<float, meshlet_vertices>, 3>;
  using Vectors = std::array<std::vector<float>, 3>;

  std::vector<Positions> positions;
  Vectors center, half_size;
  // Every triangle's normal lies within an angle of the axis. The axis is zero if that is a right angle or more.
  Vectors cone_axis;
  std::vector<float> cone_cosine;
};

std::vector<Meshlet> build_meshlets(std::span<const std::uint32_t> indices, const Vertices& vertices);

// Only the clusters of a `surface` get cones.
MeshletBounds fit_meshlets(std::span<const Meshlet> meshlets, const Vertices& vertices, bool surface);

}  // namespace tessera
