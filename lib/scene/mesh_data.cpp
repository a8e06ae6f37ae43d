#include "scene/mesh_data.h"

#include <algorithm>
#include <numeric>

#include "core/check.h"

namespace tessera {
namespace {

// The shader addresses the index buffer by 32-bit offsets.
constexpr std::size_t max_triangles = 500'000'000;

Buffer<std::uint32_t> triangles_of(const Mesh& mesh) {
  const std::size_t vertices = mesh.positions.size() / 3, width = corners_of(mesh.topology);
  const std::size_t corners = mesh.indices.empty() ? vertices : mesh.indices.size();
  require(corners % width == 0, width == 3 ? "a mesh's triangles have three corners" : "a mesh's lines have two ends",
          " each, but there are ", corners, mesh.indices.empty() ? " vertices and no indices" : " indices");
  if (!mesh.indices.empty()) {
    const std::uint32_t highest = std::ranges::max(mesh.indices);
    require(highest < vertices, "a mesh has the index ", highest, ", but only ", vertices, " vertices");
  }

  Buffer<std::uint32_t> triangles(corners / width * 3 + 1);
  for (std::size_t first = 0, at = 0; first < corners; first += width) {
    for (const std::size_t corner : {first, first + width / 2, first + width - 1})
      triangles[at++] = mesh.indices.empty() ? static_cast<std::uint32_t>(corner) : mesh.indices[corner];
  }
  return triangles;
}

}  // namespace

MeshData::MeshData(Vertices vertices, Buffer<std::uint32_t> indices, Topology topology)
    : vertices_(std::move(vertices)), topology_(topology), connectivity_(std::make_shared<Connectivity>()) {
  require(indices.size() / 3 <= max_triangles, "a mesh can have at most ", max_triangles, " triangles");
  indices[indices.size() - 1] = 0;
  connectivity_->indices = std::move(indices);
}

// Braces evaluate the arguments in order, so that the vertices are validated first.
MeshData::MeshData(const Mesh& mesh) : MeshData{Vertices(mesh), triangles_of(mesh), mesh.topology} {}

MeshData::MeshData(const MeshData& base, const Mesh& changed_vertices)
    : vertices_(base.vertices_, changed_vertices), topology_(base.topology_), connectivity_(base.connectivity_) {}

void MeshData::prepare() const {
  const auto& built = connectivity_->meshlets.get([&] { return Meshlets(indices(), vertices_); });
  meshlet_geometry_.get([&] { return MeshletGeometry(built, vertices_, is_surface()); });
}

}  // namespace tessera
