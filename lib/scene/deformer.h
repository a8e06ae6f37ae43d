#pragma once

#include <tessera/geometry.h>

#include <memory>
#include <span>
#include <vector>

#include "scene/mesh_data.h"

namespace tessera {

// A mesh's morph targets and skin weights.
struct Deformer {
  // The arrays are as in `Mesh`, except that a morph target's tangents have three components. Any array may be empty.
  struct Shape {
    std::vector<float> positions, normals, tangents;
  };

  // Four joints and their weights for each vertex.
  struct Influences {
    std::vector<float> joints, weights;
  };

  // Applies the morph targets, and then linear blend skinning if there are `joints`. It runs in parallel.
  [[nodiscard]] std::shared_ptr<const MeshData> deform(std::span<const double> weights,
                                                       std::span<const Eigen::AffineCompact3f> joints) const;

  std::shared_ptr<const MeshData> mesh;
  Shape base;
  std::vector<Shape> targets;
  std::vector<Influences> influences;
};

}  // namespace tessera
