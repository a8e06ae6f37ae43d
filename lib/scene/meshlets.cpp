#include "scene/meshlets.h"

#include <meshoptimizer.h>

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/threads.h"

namespace tessera {
namespace {

// Meshlets are built in runs of this many triangles, which bounds the working memory and the time between two checks
// for an interrupt.
constexpr std::size_t triangles_per_scan = 1 << 20;

using Vector = Eigen::Vector3d;

Vector vector_of(const Xyz& p) { return {p[0], p[1], p[2]}; }

// Returns the triangle indices sorted along a space-filling curve, so that consecutive triangles are close together.
std::vector<int> spatial_order(std::span<const std::uint32_t> indices, const Vertices& vertices) {
  const std::size_t count = indices.size() / 3;
  const Vector center = vector_of(vertices.box().center);
  const double size = vector_of(vertices.box().half_size).maxCoeff();
  std::vector<Eigen::Vector3f> centroids(count);
  for (std::size_t i = 0; i < count; ++i) {
    check_interrupt(i);
    Vector sum = Vector::Zero();
    for (const std::uint32_t vertex : indices.subspan(3 * i, 3)) sum += vector_of(vertices.position(vertex));
    const Vector centroid = (sum / 3 - center) / size;
    centroids[i] = (centroid.allFinite() ? centroid : Vector::Zero()).cast<float>();
  }
  std::vector<unsigned> ranks(count);
  meshopt_spatialSortRemap(ranks.data(), centroids.front().data(), count, sizeof(Eigen::Vector3f));
  check_interrupt();
  std::vector<int> order = reserved_vector<int>(count + max_lanes);
  order.resize(count);
  for (std::size_t i = 0; i < count; ++i) order[ranks[i]] = static_cast<int>(i);
  return order;
}

struct Cone {
  Vector axis = Vector::Zero();
  double cosine = 0;
};

Cone normal_cone(const Meshlets& meshlets, const Meshlet& meshlet, const Vertices& vertices) {
  std::array<Vector, meshlet_triangles> normals;
  int count = 0;
  Cone cone{.cosine = 1};
  for (int i = 0; i < meshlet.triangle_count; ++i) {
    const auto corner = [&](int k) {
      return vector_of(vertices.position(meshlets.vertices(meshlet)[meshlets.corners(meshlet, k)[i] / 4]));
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

Meshlets::Meshlets(std::span<const std::uint32_t> indices, const Vertices& vertices) {
  if (indices.empty()) return;
  triangles_ = spatial_order(indices, vertices);
  corners_.reserve(indices.size() + max_lanes);
  std::vector<unsigned> sorted;
  for (std::size_t first = 0; first < triangles_.size(); first += triangles_per_scan) {
    check_interrupt();
    sorted.clear();
    for (std::size_t i = first; i < std::min(first + triangles_per_scan, triangles_.size()); ++i)
      std::ranges::copy(indices.subspan(std::size_t{3} * triangles_[i], 3), std::back_inserter(sorted));
    append(sorted, vertices.size());
  }
  corners_.resize(corners_.size() + max_lanes);
  triangles_.resize(triangles_.size() + max_lanes);
  vertices_.shrink_to_fit();
}

// The scan takes linear time and keeps the order of the triangles, so `triangles_` stays as it is.
void Meshlets::append(std::span<const unsigned> indices, std::size_t vertex_count) {
  std::vector<meshopt_Meshlet> built(meshopt_buildMeshletsBound(indices.size(), meshlet_vertices, meshlet_triangles));
  Buffer<unsigned> vertices(built.size() * meshlet_vertices, Pages::small);
  Buffer<unsigned char> corners(built.size() * meshlet_triangles * 3, Pages::small);
  built.resize(meshopt_buildMeshletsScan(built.data(), vertices.data(), corners.data(), indices.data(), indices.size(),
                                         vertex_count, meshlet_vertices, meshlet_triangles));
  for (const meshopt_Meshlet& source : built) {
    meshlets_.push_back({static_cast<std::uint32_t>(vertices_.size()), static_cast<std::uint32_t>(corners_.size() / 3),
                         static_cast<std::uint16_t>(source.vertex_count),
                         static_cast<std::uint16_t>(source.triangle_count)});
    const unsigned* first = &vertices[source.vertex_offset];
    vertices_.insert(vertices_.end(), first, first + source.vertex_count);
    for (unsigned k = 0; k < 3; ++k) {
      for (unsigned i = 0; i < source.triangle_count; ++i)
        corners_.push_back(static_cast<std::uint8_t>(4 * corners[source.triangle_offset + 3 * i + k]));
    }
  }
}

MeshletGeometry::MeshletGeometry(const Meshlets& meshlets, const Vertices& vertices, bool surface)
    : count_(meshlets.size()), values_(row_count * count_ + 3 * meshlets.total_vertices() + max_lanes) {
  constexpr std::size_t meshlets_per_task = 128;
  parallel_for(count_, meshlets_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) fit(meshlets, i, vertices, surface);
  });
}

void MeshletGeometry::fit(const Meshlets& meshlets, std::size_t index, const Vertices& vertices, bool surface) {
  const Meshlet& meshlet = meshlets[index];
  BoxBuilder builder;
  for (std::size_t at = start_of(meshlet); const std::uint32_t vertex : meshlets.vertices(meshlet)) {
    const Xyz position = vertices.position(vertex);
    builder.add(position);
    for (std::size_t axis = 0; axis < 3; ++axis) values_[at + axis * meshlet.vertex_count] = position[axis];
    ++at;
  }
  const Box box = builder.box();
  const Cone cone = surface ? normal_cone(meshlets, meshlet, vertices) : Cone{};
  values_[cone_cosine_row * count_ + index] = static_cast<float>(cone.cosine);
  for (int axis = 0; axis < 3; ++axis) {
    values_[(center_row + axis) * count_ + index] = box.center[axis];
    values_[(half_size_row + axis) * count_ + index] = box.half_size[axis];
    values_[(cone_axis_row + axis) * count_ + index] = static_cast<float>(cone.axis[axis]);
  }
}

}  // namespace tessera
