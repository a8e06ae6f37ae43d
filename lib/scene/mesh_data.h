#pragma once

#include <tessera/mesh.h>

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/cached.h"
#include "core/lazy.h"
#include "scene/bvh_cache.h"
#include "scene/drawn_vertices.h"
#include "scene/lod/levels.h"
#include "scene/meshlets.h"
#include "scene/vertices.h"

namespace tessera {

constexpr std::size_t corners_of(Topology topology) {
  return topology == Topology::triangles ? 3 : topology == Topology::lines ? 2 : 1;
}

// The typical distance between neighbours in a point cloud, and a point that has it.
struct PointSpacing {
  double distance = 0;
  Xyz typical_point{};
};

// A mesh in the form that rendering reads. It is immutable: a deformed mesh is a new object that shares the original's
// connectivity. A line is stored as the triangle (a, b, b), and a point as (a, a, a), so that only triangle setup
// treats them differently.
class MeshData {
 public:
  explicit MeshData(const Mesh& mesh, std::span<const float> output_uv = {});
  MeshData(const MeshData& base, const Mesh& changed_vertices);
  // Shares the triangles of `base`.
  MeshData(const MeshData& base, Vertices vertices, bool is_deformed);
  // `indices` must be valid, hold three for each primitive, and end with one element of padding.
  MeshData(Vertices vertices, Buffer<std::uint32_t> indices, Topology topology);

  [[nodiscard]] const Vertices& vertices() const { return vertices_; }
  [[nodiscard]] Topology topology() const { return topology_; }
  [[nodiscard]] bool is_deformed() const { return is_deformed_; }
  [[nodiscard]] bool is_surface() const { return topology_ == Topology::triangles; }

  // One element of padding follows the last index, so that every triangle can be read with a 16-byte load.
  [[nodiscard]] std::span<const std::uint32_t> indices() const {
    return {connectivity_->indices.data(), connectivity_->indices.size() - 1};
  }
  [[nodiscard]] std::size_t triangle_count() const { return indices().size() / 3; }

  // Returns the mesh in the form in which `Mesh` describes it.
  [[nodiscard]] MeshArrays arrays() const;

  [[nodiscard]] const DrawnVertices& drawn_vertices() const {
    return drawn_vertices_.get([&] { return DrawnVertices(vertices_, indices(), is_surface()); });
  }

  // Builds the meshlets and their bounds on the first call.
  void prepare() const;
  [[nodiscard]] const Meshlets& meshlets() const { return *lazy_meshlets(); }
  [[nodiscard]] const MeshletGeometry& meshlet_geometry() const { return *meshlet_geometry_; }

  // Builds the levels of detail on the first call, which must be inside an arena. A deformed mesh has none, since it
  // may change in every frame.
  const std::vector<LodLevel>& lod_levels() const;

  // A mesh with computed normals keeps the mesh that they were computed from: see smooth_normals.h.
  struct Smoothing {
    std::shared_ptr<const MeshData> source;  // Null for any other mesh.
    double crease_angle = 0;
  };
  Smoothing smoothing;

  Cached<PointSpacing> point_spacing;  // For `Topology::points`.

  BvhCache blas;  // The ray tracer's bottom-level acceleration structure.

 private:
  struct Connectivity {
    Buffer<std::uint32_t> indices;
    // A deformation may separate vertices that share a position, so only the original's meshlets weld them.
    Lazy<Meshlets> welded_meshlets, deformable_meshlets;
  };

  [[nodiscard]] const Lazy<Meshlets>& lazy_meshlets() const {
    return is_deformed_ ? connectivity_->deformable_meshlets : connectivity_->welded_meshlets;
  }

  Vertices vertices_;
  Topology topology_;
  bool is_deformed_ = false;
  Cached<DrawnVertices> drawn_vertices_;
  std::shared_ptr<Connectivity> connectivity_;
  Lazy<MeshletGeometry> meshlet_geometry_;
  Lazy<std::vector<LodLevel>> lod_levels_;
};

// Returns whether one mesh can be a deformation of the other. Creases may have split their vertices differently.
bool share_triangles(const MeshData& first, const MeshData& second);

}  // namespace tessera
