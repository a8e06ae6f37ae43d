#include "scene/mesh_data.h"

#include <algorithm>
#include <numeric>

#include "core/check.h"

namespace tessera {
namespace {

// The shader addresses indices by 32-bit numbers.
constexpr std::size_t max_triangles = 500'000'000;

}  // namespace

MeshData::MeshData(const Mesh& mesh) : vertices_(mesh), topology_(std::make_shared<Topology>()) {
  const std::size_t corners = mesh.indices.empty() ? vertices_.size() : mesh.indices.size();
  require(corners % 3 == 0, "a mesh's triangles have three corners each, but there are ", corners,
          mesh.indices.empty() ? " vertices and no indices" : " indices");
  require(corners / 3 <= max_triangles, "a mesh can have at most ", max_triangles, " triangles");

  std::vector<std::uint32_t>& indices = topology_->indices;
  indices.resize(corners + 1);
  if (mesh.indices.empty()) {
    std::iota(indices.begin(), indices.end() - 1, 0u);
  } else {
    const std::uint32_t highest = std::ranges::max(mesh.indices);
    require(highest < vertices_.size(), "a mesh has the index ", highest, ", but only ", vertices_.size(), " vertices");
    std::ranges::copy(mesh.indices, indices.begin());
  }
}

MeshData::MeshData(const MeshData& base, const Mesh& changed_vertices)
    : vertices_(base.vertices_, changed_vertices), topology_(base.topology_) {}

void MeshData::prepare() const {
  const auto& built = topology_->clusters.get([&] { return build_clusters(indices(), vertices_); });
  shapes_.get([&] { return fit_clusters(built, vertices_); });
}

}  // namespace tessera
