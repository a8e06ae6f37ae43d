// Meshlets: small groups of neighbouring triangles that are culled as a unit, and whose vertices are transformed
// together. The meshlets of a mesh share a few arrays, in which each takes only the room that it needs. Every array
// ends with padding, so that it can be read in whole vectors.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "core/plain.h"
#include "scene/vertices.h"

namespace tessera {

constexpr int meshlet_vertices = 64, meshlet_triangles = 128;

// The place of one meshlet in the arrays of its mesh.
struct Meshlet {
  std::uint32_t first_vertex, first_triangle;
  std::uint16_t vertex_count, triangle_count;
};

// The connectivity of a mesh's meshlets, which does not change when the mesh deforms.
class Meshlets {
 public:
  Meshlets() = default;
  Meshlets(std::span<const std::uint32_t> indices, const Vertices& vertices);

  [[nodiscard]] std::size_t size() const { return meshlets_.size(); }
  const Meshlet& operator[](std::size_t i) const { return meshlets_[i]; }

  // Returns corner `k` of each triangle, as four times its local vertex index. That is its offset in a table with four
  // floats for each vertex.
  [[nodiscard]] const std::uint8_t* corners(const Meshlet& meshlet, std::size_t k) const {
    return &corners_[std::size_t{3} * meshlet.first_triangle + k * meshlet.triangle_count];
  }

  // These return the indices that the meshlet's triangles and vertices have in the mesh.
  [[nodiscard]] const int* triangles(const Meshlet& meshlet) const { return &triangles_[meshlet.first_triangle]; }
  [[nodiscard]] std::span<const std::uint32_t> vertices(const Meshlet& meshlet) const {
    return std::span(vertices_).subspan(meshlet.first_vertex, meshlet.vertex_count);
  }

  [[nodiscard]] std::size_t total_vertices() const { return vertices_.size(); }

 private:
  void append(std::span<const unsigned> indices, std::size_t vertex_count);

  std::vector<Meshlet> meshlets_;
  std::vector<std::uint8_t> corners_;
  std::vector<int> triangles_;
  std::vector<std::uint32_t> vertices_;
};

// The vertex positions, bounding boxes and normal cones of a mesh's meshlets, as a structure of arrays.
class MeshletGeometry {
 public:
  using Rows = std::array<const float*, 3>;  // The x, y and z of consecutive items.

  MeshletGeometry() = default;
  // Normal cones are computed only if `surface` is true, and so not for points and lines.
  MeshletGeometry(const Meshlets& meshlets, const Vertices& vertices, bool surface);

  [[nodiscard]] Rows positions(const Meshlet& meshlet) const { return rows(start_of(meshlet), meshlet.vertex_count); }

  // These return a value for each meshlet.
  [[nodiscard]] Rows centers() const { return rows(center_row * count_, count_); }
  [[nodiscard]] Rows half_sizes() const { return rows(half_size_row * count_, count_); }
  // The normal cones, for back-face culling. A cone contains the normals of all the meshlet's triangles. Its axis is
  // zero if its half angle is 90 degrees or more.
  [[nodiscard]] Rows cone_axes() const { return rows(cone_axis_row * count_, count_); }
  [[nodiscard]] const float* cone_cosines() const { return &values_[cone_cosine_row * count_]; }

 private:
  static constexpr std::size_t center_row = 0, half_size_row = 3, cone_axis_row = 6, cone_cosine_row = 9,
                               row_count = 10;

  void fit(const Meshlets& meshlets, std::size_t index, const Vertices& vertices, bool surface);

  [[nodiscard]] std::size_t start_of(const Meshlet& meshlet) const {
    return row_count * count_ + std::size_t{3} * meshlet.first_vertex;
  }
  [[nodiscard]] Rows rows(std::size_t start, std::size_t stride) const {
    return {&values_[start], &values_[start + stride], &values_[start + 2 * stride]};
  }

  std::size_t count_ = 0;
  std::vector<float> values_;  // The rows with a value for each meshlet, and then the positions.
};

}  // namespace tessera
