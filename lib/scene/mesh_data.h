#pragma once

#include <tessera/mesh.h>

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/lazy.h"
#include "scene/meshlets.h"
#include "scene/vertices.h"

namespace tessera {

constexpr std::size_t corners_of(Topology topology) {
  return topology == Topology::triangles ? 3 : topology == Topology::lines ? 2 : 1;
}

// A mesh as frames read it. It never changes: a deformed mesh is a new one that shares the old one's triangles.
// A line is held as the triangle (a, b, b), and a point as (a, a, a), so that only set-up treats them apart.
class MeshData {
 public:
  explicit MeshData(const Mesh& mesh);
  MeshData(const MeshData& base, const Mesh& changed_vertices);
  // `indices` are valid, already in threes, and followed by one spare number.
  MeshData(Vertices vertices, Buffer<std::uint32_t> indices, Topology topology);

  [[nodiscard]] const Vertices& vertices() const { return vertices_; }
  [[nodiscard]] Topology topology() const { return topology_; }
  [[nodiscard]] bool is_surface() const { return topology_ == Topology::triangles; }

  // One more number can be read after the last, so that any triangle loads as a quad.
  [[nodiscard]] std::span<const std::uint32_t> indices() const {
    return {connectivity_->indices.data(), connectivity_->indices.size() - 1};
  }
  [[nodiscard]] std::size_t triangle_count() const { return indices().size() / 3; }

  // Builds the clusters, unless they are built.
  void prepare() const;
  [[nodiscard]] const std::vector<Meshlet>& meshlets() const { return *connectivity_->meshlets; }
  [[nodiscard]] const MeshletBounds& shapes() const { return *meshlet_bounds_; }

 private:
  struct Connectivity {
    Buffer<std::uint32_t> indices;
    Lazy<std::vector<Meshlet>> meshlets;
  };

  Vertices vertices_;
  Topology topology_;
  std::shared_ptr<Connectivity> connectivity_;
  Lazy<MeshletBounds> meshlet_bounds_;
};

}  // namespace tessera
