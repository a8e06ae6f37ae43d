#include "scene/deformer.h"

#include <algorithm>

#include "core/threads.h"

namespace tessera {
namespace {

using Triple = Eigen::Map<Eigen::Vector3f>;

constexpr std::size_t deformed_vertices_per_task = 4096;

void add_target(const Deformer::Shape& target, float weight, std::size_t begin, std::size_t end,
                Deformer::Shape& shape) {
  const auto add = [&](const std::vector<float>& change, std::vector<float>& to, std::size_t width) {
    if (change.empty() || to.empty()) return;
    for (std::size_t i = width * begin; i < width * end; ++i) to[i] += weight * change[i];
  };
  add(target.positions, shape.positions, 3);
  add(target.normals, shape.normals, 3);
  add(target.uv0, shape.uv0, 2);
  add(target.uv1, shape.uv1, 2);
  add(target.colors, shape.colors, 4);
  if (target.tangents.empty() || shape.tangents.empty()) return;
  for (std::size_t i = begin; i < end; ++i)
    Triple(&shape.tangents[4 * i]) += weight * Eigen::Vector3f(&target.tangents[3 * i]);
}

// `weights` has at most one value for each target.
void morph(std::span<const Deformer::Shape> targets, std::span<const double> weights, Deformer::Shape& shape) {
  parallel_for(shape.positions.size() / 3, deformed_vertices_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t t = 0; t < weights.size(); ++t) {
      if (weights[t] == 0) continue;
      check_interrupt();
      add_target(targets[t], static_cast<float>(std::clamp(weights[t], -1e30, 1e30)), begin, end, shape);
    }
    if (shape.colors.empty()) return;
    for (std::size_t i = 4 * begin; i < 4 * end; ++i) shape.colors[i] = std::clamp(shape.colors[i], 0.0f, 1.0f);
  });
}

std::size_t float_count(const Deformer::Shape& shape) {
  return shape.positions.size() + shape.normals.size() + shape.tangents.size() + shape.uv0.size() + shape.uv1.size() +
         shape.colors.size();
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

Mesh Deformer::Shape::arrays() const {
  return {.positions = positions, .normals = normals, .tangents = tangents, .uv0 = uv0, .uv1 = uv1, .colors = colors};
}

std::shared_ptr<const MeshData> Deformer::deform(std::span<const double> weights,
                                                 std::span<const Eigen::AffineCompact3f> joints, bool negated) const {
  Shape shape = base;
  weights = weights.first(std::min(targets.size(), weights.size()));
  if (std::ranges::any_of(weights, [](double weight) { return weight != 0; })) {
    morph(targets, weights, shape);
    if (tangent_generator) shape.tangents = tangent_generator->tangents(shape.arrays(), mesh->indices());
  }
  const std::size_t skinned = joints.empty() ? 0 : shape.positions.size() / 3;
  parallel_for(skinned, deformed_vertices_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      Eigen::AffineCompact3f transform = blend(influences, joints, i);
      if (negated) transform.matrix() = -transform.matrix();
      skin_vertex(transform, i, shape);
    }
  });
  return std::make_shared<MeshData>(*mesh, shape.arrays());
}

std::size_t Deformer::byte_count() const {
  std::size_t floats = float_count(base);
  for (const Shape& target : targets) floats += float_count(target);
  for (const Influences& set : influences) floats += set.joints.size() + set.weights.size();
  return floats * sizeof(float) + targets.size() * sizeof(Shape);
}

}  // namespace tessera
