#include "scene/deformer.h"

#include <algorithm>

#include "core/threads.h"

namespace tessera {
namespace {

using Triple = Eigen::Map<Eigen::Vector3f>;

void add_target(const Deformer::Shape& target, float weight, std::size_t begin, std::size_t end,
                Deformer::Shape& shape) {
  const auto add = [&](const std::vector<float>& change, std::vector<float>& to, std::size_t width) {
    if (change.empty() || to.empty()) return;
    for (std::size_t i = begin; i < end; ++i) Triple(&to[width * i]) += weight * Eigen::Vector3f(&change[3 * i]);
  };
  add(target.positions, shape.positions, 3);
  add(target.normals, shape.normals, 3);
  add(target.tangents, shape.tangents, 4);
}

// Returns a vertex's skinning matrix. The weights are normalized. If they are all 0, the vertex follows the first
// joint.
Eigen::AffineCompact3f blend(std::span<const Deformer::Influences> sets, std::span<const Eigen::AffineCompact3f> joints,
                             std::size_t vertex) {
  Eigen::Matrix<float, 3, 4> sum = Eigen::Matrix<float, 3, 4>::Zero();
  float total = 0;
  for (const Deformer::Influences& set : sets) {
    for (std::size_t i = 4 * vertex; i < 4 * vertex + 4; ++i) {
      if (set.weights[i] == 0) continue;
      sum += set.weights[i] * joints[static_cast<std::size_t>(set.joints[i])].matrix();
      total += set.weights[i];
    }
  }
  return total > 0 ? Eigen::AffineCompact3f(sum / total) : joints[0];
}

void skin_vertex(const Eigen::AffineCompact3f& transform, std::size_t i, Deformer::Shape& shape) {
  const Eigen::Matrix3f m = transform.linear();
  Triple(&shape.positions[3 * i]) = transform * Eigen::Vector3f(&shape.positions[3 * i]);
  if (!shape.tangents.empty())
    Triple(&shape.tangents[4 * i]) = (m * Eigen::Vector3f(&shape.tangents[4 * i])).normalized();
  if (shape.normals.empty()) return;
  // The cofactor matrix keeps the normal perpendicular to the surface under any scale.
  Triple normal(&shape.normals[3 * i]);
  normal = (m.col(1).cross(m.col(2)) * normal.x() + m.col(2).cross(m.col(0)) * normal.y() +
            m.col(0).cross(m.col(1)) * normal.z())
               .normalized();
}

}  // namespace

std::shared_ptr<const MeshData> Deformer::deform(std::span<const double> weights,
                                                 std::span<const Eigen::AffineCompact3f> joints) const {
  constexpr std::size_t vertices_per_task = 4096;
  Shape shape = base;
  parallel_for(base.positions.size() / 3, vertices_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t t = 0; t < std::min(targets.size(), weights.size()); ++t) {
      if (weights[t] != 0)
        add_target(targets[t], static_cast<float>(std::clamp(weights[t], -1e30, 1e30)), begin, end, shape);
    }
    for (std::size_t i = begin; i < end && !joints.empty(); ++i) skin_vertex(blend(influences, joints, i), i, shape);
  });
  return std::make_shared<MeshData>(
      *mesh, Mesh{.positions = shape.positions, .normals = shape.normals, .tangents = shape.tangents});
}

}  // namespace tessera
