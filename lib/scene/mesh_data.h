#pragma once

#include <tessera/mesh.h>

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/lazy.h"
#include "scene/clusters.h"
#include "scene/vertices.h"

namespace tessera {

// A mesh as frames read it. It never changes: a deformed mesh is a new one that shares the old one's triangles.
class MeshData {
 public:
  explicit MeshData(const Mesh& mesh);
  MeshData(const MeshData& base, const Mesh& changed_vertices);

  [[nodiscard]] const Vertices& vertices() const { return vertices_; }

  // One more number can be read after the last, so that any triangle loads as a quad.
  [[nodiscard]] std::span<const std::uint32_t> indices() const {
    return std::span(topology_->indices).first(topology_->indices.size() - 1);
  }
  [[nodiscard]] std::size_t triangle_count() const { return indices().size() / 3; }

  // Builds the clusters, unless they are built.
  void prepare() const;
  [[nodiscard]] const std::vector<Cluster>& clusters() const { return *topology_->clusters; }
  [[nodiscard]] const ClusterShapes& shapes() const { return *shapes_; }

 private:
  struct Topology {
    std::vector<std::uint32_t> indices;
    Lazy<std::vector<Cluster>> clusters;
  };

  Vertices vertices_;
  std::shared_ptr<Topology> topology_;
  Lazy<ClusterShapes> shapes_;
};

}  // namespace tessera
