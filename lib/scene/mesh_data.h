#pragma once

#include <tessera/mesh.h>

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/cached.h"
#include "core/lazy.h"
#include "scene/drawn_vertices.h"
#include "scene/meshlets.h"
#include "scene/vertices.h"

namespace tessera {

constexpr std::size_t corners_of(Topology topology) {
  return topology == Topology::triangles ? 3 : topology == Topology::lines ? 2 : 1;
}

// A mesh in the form that rendering reads. It is immutable: a deformed mesh is a new object that shares the original's
// connectivity. A line is stored as the triangle (a, b, b), and a point as (a, a, a), so that only triangle setup
// treats them differently.
class MeshData {
 public:
  explicit MeshData(const Mesh& mesh);
  MeshData(const MeshData& base, const Mesh& changed_vertices);
  // `indices` must be valid, hold three for each primitive, and end with one element of padding.
  MeshData(Vertices vertices, Buffer<std::uint32_t> indices, Topology topology);

  [[nodiscard]] const Vertices& vertices() const { return vertices_; }
  [[nodiscard]] Topology topology() const { return topology_; }
  [[nodiscard]] bool is_surface() const { return topology_ == Topology::triangles; }

  // One element of padding follows the last index, so that every triangle can be read with a 16-byte load.
  [[nodiscard]] std::span<const std::uint32_t> indices() const {
    return {connectivity_->indices.data(), connectivity_->indices.size() - 1};
  }
  [[nodiscard]] std::size_t triangle_count() const { return indices().size() / 3; }

  [[nodiscard]] const DrawnVertices& drawn_vertices() const {
    return drawn_vertices_.get([&] { return DrawnVertices(vertices_, indices(), is_surface()); });
  }

  // Builds the meshlets and their bounds on the first call.
  void prepare() const;
  [[nodiscard]] const Meshlets& meshlets() const { return *connectivity_->meshlets; }
  [[nodiscard]] const MeshletGeometry& meshlet_geometry() const { return *meshlet_geometry_; }

 private:
  struct Connectivity {
    Buffer<std::uint32_t> indices;
    Lazy<Meshlets> meshlets;
  };

  Vertices vertices_;
  Topology topology_;
  Cached<DrawnVertices> drawn_vertices_;
  std::shared_ptr<Connectivity> connectivity_;
  Lazy<MeshletGeometry> meshlet_geometry_;
};

}  // namespace tessera
