#pragma once

#include <tessera/geometry.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "scene/mesh_data.h"
#include "scene/tangents.h"

namespace tessera {

// A mesh's morph targets and skin weights.
struct Deformer {
  // The arrays are as in `Mesh`, except that a morph target's tangents have three components. Any array may be empty.
  struct Shape {
    [[nodiscard]] Mesh arrays() const;

    std::vector<float> positions{}, normals{}, tangents{}, uv0{}, uv1{}, colors{};
  };

  // Four joints and their weights for each vertex.
  struct Influences {
    std::vector<float> joints, weights;
  };

  // Applies the morph targets, and then linear blend skinning if there are `joints`. With `negated`, the joint matrices
  // are multiplied by -1. It runs in parallel.
  [[nodiscard]] std::shared_ptr<const MeshData> deform(std::span<const double> weights,
                                                       std::span<const Eigen::AffineCompact3f> joints,
                                                       bool negated) const;

  // Returns the size of the arrays that `deform` reads, which is a measure of its time.
  [[nodiscard]] std::size_t byte_count() const;

  std::shared_ptr<const MeshData> mesh;
  Shape base;
  std::vector<Shape> targets;
  std::vector<Influences> influences;
  std::vector<std::uint32_t> used_joints;  // The joints that have a weight on any vertex, in increasing order.
  std::optional<TangentGenerator> tangent_generator;  // If it is set, the tangents of a morphed shape are generated.
};

}  // namespace tessera
