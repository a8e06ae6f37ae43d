#include "scene/mesh_data.h"

#include <algorithm>
#include <numeric>

#include "core/check.h"
#include "core/duplicates.h"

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

// A closed mesh has half as many positions as triangles. Exporters repeat them at hard edges, up to six times. With
// more vertices than this, welding them saves more in triangle set-up than it costs.
constexpr std::size_t max_vertices_per_triangle = 1;

std::vector<std::uint32_t> welded_indices(const MeshData& mesh) {
  const Vertices& vertices = mesh.vertices();
  const auto first = first_duplicates(vertices.size(), [&](std::uint32_t vertex) { return vertices.position(vertex); });
  std::vector<std::uint32_t> indices(mesh.indices().size());
  std::ranges::transform(mesh.indices(), indices.begin(), [&](std::uint32_t vertex) { return first[vertex]; });
  return indices;
}

}  // namespace

MeshData::MeshData(Vertices vertices, Buffer<std::uint32_t> indices, Topology topology)
    : vertices_(std::move(vertices)), topology_(topology), connectivity_(std::make_shared<Connectivity>()) {
  require(indices.size() / 3 <= max_triangles, "a mesh can have at most ", max_triangles, " triangles");
  indices[indices.size() - 1] = 0;
  connectivity_->indices = std::move(indices);
}

// Braces evaluate the arguments in order, so that the vertices are validated first.
MeshData::MeshData(const Mesh& mesh, std::span<const float> output_uv)
    : MeshData{Vertices(mesh, output_uv), triangles_of(mesh), mesh.topology} {}

MeshData::MeshData(const MeshData& base, const Mesh& changed_vertices)
    : MeshData(base, Vertices(base.vertices_, changed_vertices), true) {}

MeshData::MeshData(const MeshData& base, Vertices vertices, bool is_deformed)
    : vertices_(std::move(vertices)),
      topology_(base.topology_),
      is_deformed_(is_deformed),
      connectivity_(base.connectivity_) {}

MeshArrays MeshData::arrays() const {
  MeshArrays mesh = vertices_.arrays();
  mesh.topology = topology_;
  const std::size_t width = corners_of(topology_);
  mesh.indices.resize(width * triangle_count());
  for (std::size_t i = 0; i < triangle_count(); ++i) std::copy_n(&indices()[3 * i], width, &mesh.indices[width * i]);
  return mesh;
}

void MeshData::prepare() const {
  const Meshlets& built = lazy_meshlets().get([&] {
    const bool welds = !is_deformed_ && is_surface() && vertices_.size() > max_vertices_per_triangle * triangle_count();
    return welds ? Meshlets(welded_indices(*this), vertices_) : Meshlets(indices(), vertices_);
  });
  meshlet_geometry_.get([&] { return MeshletGeometry(built, vertices_, is_surface()); });
}

const std::vector<LodLevel>& MeshData::lod_levels() const {
  return lod_levels_.get([&] { return is_deformed_ ? std::vector<LodLevel>() : build_lod_levels(*this); });
}

bool share_triangles(const MeshData& first, const MeshData& second) {
  const auto indices_of = [](const MeshData& mesh) {
    return (mesh.smoothing.source ? *mesh.smoothing.source : mesh).indices();
  };
  const std::span a = indices_of(first), b = indices_of(second);
  return a.data() == b.data() || std::ranges::equal(a, b);
}

}  // namespace tessera
