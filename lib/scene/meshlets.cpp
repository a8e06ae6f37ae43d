#include "scene/meshlets.h"

#include <meshoptimizer.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>

#include "core/threads.h"

namespace tessera {
namespace {

using Vector = Eigen::Vector3d;

Vector vector_of(const Xyz& p) { return {p[0], p[1], p[2]}; }

// Returns the triangle indices sorted along a space-filling curve, so that consecutive triangles are close together.
std::vector<int> spatial_order(std::span<const std::uint32_t> indices, const Vertices& vertices) {
  const std::size_t count = indices.size() / 3;
  const Vector center = vector_of(vertices.box().center);
  const double size = vector_of(vertices.box().half_size).maxCoeff();
  std::vector<Eigen::Vector3f> centroids(count);
  for (std::size_t i = 0; i < count; ++i) {
    Vector sum = Vector::Zero();
    for (const std::uint32_t vertex : indices.subspan(3 * i, 3)) sum += vector_of(vertices.position(vertex));
    const Vector centroid = (sum / 3 - center) / size;
    centroids[i] = (centroid.allFinite() ? centroid : Vector::Zero()).cast<float>();
  }
  std::vector<unsigned> ranks(count);
  meshopt_spatialSortRemap(ranks.data(), centroids.front().data(), count, sizeof(Eigen::Vector3f));
  std::vector<int> order(count);
  for (std::size_t i = 0; i < count; ++i) order[ranks[i]] = static_cast<int>(i);
  return order;
}

struct Cone {
  Vector axis = Vector::Zero();
  double cosine = 0;
};

Cone normal_cone(const Meshlet& meshlet, const Vertices& vertices) {
  std::array<Vector, meshlet_triangles> normals;
  int count = 0;
  Cone cone{.cosine = 1};
  for (int i = 0; i < meshlet.triangle_count; ++i) {
    const auto corner = [&](int k) {
      return vector_of(vertices.position(meshlet.vertices[meshlet.corners[k][i] / 4]));
    };
    const Vector normal = (corner(1) - corner(0)).cross(corner(2) - corner(0));
    if (!normal.allFinite() || normal.isZero(0)) continue;
    cone.axis += normals[count++] = normal.normalized();
  }
  cone.axis.normalize();
  for (int i = 0; i < count; ++i) cone.cosine = std::min(cone.cosine, cone.axis.dot(normals[i]));
  constexpr double rounding = 1e-5;  // Widens the cone to cover the rounding error of the float test.
  return cone.cosine > rounding ? Cone{cone.axis, cone.cosine - rounding} : Cone{};
}

}  // namespace

std::vector<Meshlet> build_meshlets(std::span<const std::uint32_t> indices, const Vertices& vertices) {
  if (indices.empty()) return {};
  const std::vector<int> order = spatial_order(indices, vertices);
  std::vector<unsigned> sorted(indices.size());
  for (std::size_t i = 0; i < order.size(); ++i) std::copy_n(&indices[std::size_t{3} * order[i]], 3, &sorted[3 * i]);

  // The scan takes linear time and keeps the order of the triangles, so `order` gives their original indices.
  std::vector<meshopt_Meshlet> built(meshopt_buildMeshletsBound(sorted.size(), meshlet_vertices, meshlet_triangles));
  Buffer<unsigned> vertex_indices(built.size() * meshlet_vertices);
  Buffer<unsigned char> corners(built.size() * meshlet_triangles * 3);
  built.resize(meshopt_buildMeshletsScan(built.data(), vertex_indices.data(), corners.data(), sorted.data(),
                                         sorted.size(), vertices.size(), meshlet_vertices, meshlet_triangles));

  std::vector<Meshlet> meshlets(built.size());
  auto number = order.begin();
  for (std::size_t c = 0; c < meshlets.size(); ++c) {
    const meshopt_Meshlet& source = built[c];
    Meshlet& meshlet = meshlets[c];
    meshlet.vertex_count = static_cast<int>(source.vertex_count);
    meshlet.triangle_count = static_cast<int>(source.triangle_count);
    std::copy_n(&vertex_indices[source.vertex_offset], source.vertex_count, meshlet.vertices.begin());
    const unsigned char* corner = &corners[source.triangle_offset];
    for (int i = 0; i < meshlet.triangle_count; ++i) {
      for (auto& row : meshlet.corners) row[i] = static_cast<std::uint8_t>(4 * *corner++);
      meshlet.triangles[i] = *number++;
    }
  }
  return meshlets;
}

MeshletBounds fit_meshlets(std::span<const Meshlet> meshlets, const Vertices& vertices, bool surface) {
  MeshletBounds bounds;
  bounds.positions.resize(meshlets.size());
  bounds.cone_cosine.resize(meshlets.size() + max_lanes);
  for (auto* vectors : {&bounds.center, &bounds.half_size, &bounds.cone_axis}) vectors->fill(bounds.cone_cosine);

  constexpr std::size_t meshlets_per_task = 128;
  parallel_for(meshlets.size(), meshlets_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t c = begin; c < end; ++c) {
      BoxBuilder builder;
      for (int i = 0; i < meshlets[c].vertex_count; ++i) {
        const Xyz position = vertices.position(meshlets[c].vertices[i]);
        builder.add(position);
        for (int axis = 0; axis < 3; ++axis) bounds.positions[c][axis][i] = position[axis];
      }
      const Box box = builder.box();
      const Cone cone = surface ? normal_cone(meshlets[c], vertices) : Cone{};
      bounds.cone_cosine[c] = static_cast<float>(cone.cosine);
      for (int axis = 0; axis < 3; ++axis) {
        bounds.center[axis][c] = box.center[axis];
        bounds.half_size[axis][c] = box.half_size[axis];
        bounds.cone_axis[axis][c] = static_cast<float>(cone.axis[axis]);
      }
    }
  });
  return bounds;
}

}  // namespace tessera
