// Corners share a tangent if their vertices have the same position, normal and texture coordinates, and if a chain of
// shared edges connects their triangles, whose texture coordinates all wind the same way. The tangent is the mean of
// the triangles' directions of increasing u, projected into the tangent plane and weighted by the corners' angles.
#include "scene/tangents.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "core/duplicates.h"
#include "core/threads.h"

namespace tessera {
namespace {

using IndexList = std::vector<std::uint32_t>;

constexpr std::uint32_t unassigned = ~0u;
constexpr std::size_t tangent_task_size = 2048;  // In triangles or vertices.

// The attributes that tangents depend on. Doubles hold the products of any floats.
class MappedSurface {
 public:
  MappedSurface(const Mesh& mesh, int uv_set, const std::optional<UvMatrix>& transform)
      : positions_(mesh.positions), normals_(mesh.normals), uvs_(uv_set == 0 ? mesh.uv0 : mesh.uv1) {
    if (transform) uv_matrix_ << (*transform)[0][0], (*transform)[0][1], (*transform)[1][0], (*transform)[1][1];
  }

  [[nodiscard]] std::size_t size() const { return positions_.size() / 3; }

  // Returns the bits of a vertex's attributes. Adding 0 turns -0 into 0.
  [[nodiscard]] std::array<std::uint32_t, 8> key(std::size_t vertex) const {
    const float *p = &positions_[3 * vertex], *n = &normals_[3 * vertex], *uv = &uvs_[2 * vertex];
    std::array<float, 8> values{p[0], p[1], p[2], n[0], n[1], n[2], uv[0], uv[1]};
    for (float& value : values) value += 0.0f;
    return std::bit_cast<std::array<std::uint32_t, 8>>(values);
  }

  struct Gradient {
    Eigen::Vector3d direction;  // The direction of increasing u, of any length.
    int handedness;             // The tangent's w, or 0 if the triangle is degenerate in the texture.
  };

  [[nodiscard]] Gradient gradient(const std::uint32_t* triangle) const {
    const Eigen::Vector2d a = uv_matrix_ * (uv(triangle[1]) - uv(triangle[0])),
                          b = uv_matrix_ * (uv(triangle[2]) - uv(triangle[0]));
    const double area = a.x() * b.y() - a.y() * b.x();
    const Eigen::Vector3d direction =
        (edge(triangle[0], triangle[1]) * b.y() - edge(triangle[0], triangle[2]) * a.y()) * (area < 0 ? -1.0 : 1.0);
    const bool is_valid = std::abs(area) > 0 && direction.allFinite() && !direction.isZero(0);
    // Since v points down the texture, a triangle that is not mirrored has a negative area.
    return {direction, !is_valid ? 0 : area < 0 ? 1 : -1};
  }

  // Returns a corner's unit tangent times its angle. Both are measured in the tangent plane of its vertex.
  [[nodiscard]] Eigen::Vector3f weighted_tangent(const std::uint32_t* triangle, int corner,
                                                 const Eigen::Vector3d& direction) const {
    const std::uint32_t vertex = triangle[corner];
    const Eigen::Vector3d normal = triple(normals_, vertex).normalized();
    const auto projected = [&](const Eigen::Vector3d& v) { return (v - normal * normal.dot(v)).normalized(); };
    const double cosine =
        projected(edge(vertex, triangle[(corner + 1) % 3])).dot(projected(edge(vertex, triangle[(corner + 2) % 3])));
    return projected(direction).cast<float>() * std::acos(std::clamp(static_cast<float>(cosine), -1.0f, 1.0f));
  }

 private:
  static Eigen::Vector3d triple(std::span<const float> values, std::size_t vertex) {
    return Eigen::Vector3f(&values[3 * vertex]).cast<double>();
  }
  [[nodiscard]] Eigen::Vector3d edge(std::size_t from, std::size_t to) const {
    return triple(positions_, to) - triple(positions_, from);
  }
  [[nodiscard]] Eigen::Vector2d uv(std::size_t vertex) const { return {uvs_[2 * vertex], uvs_[2 * vertex + 1]}; }

  std::span<const float> positions_, normals_, uvs_;
  Eigen::Matrix2d uv_matrix_ = Eigen::Matrix2d::Identity();
};

// Returns, for each corner, the first vertex that has the same attributes as its own.
IndexList welded_corners(const MappedSurface& surface, std::span<const std::uint32_t> indices) {
  const IndexList first = first_duplicates(surface.size(), [&](std::uint32_t vertex) { return surface.key(vertex); });
  IndexList corners(indices.size());
  std::ranges::transform(indices, corners.begin(), [&](std::uint32_t vertex) { return first[vertex]; });
  return corners;
}

// The groups of corners, as disjoint sets. A group never spans two welded vertices, so threads can share this object.
class CornerGroups {
 public:
  CornerGroups(const MappedSurface& surface, std::span<const std::uint32_t> indices)
      : welded_(welded_corners(surface, indices)), parents_(indices.size()), handedness_(indices.size()) {
    std::iota(parents_.begin(), parents_.end(), 0u);
    parallel_for(indices.size() / 3, tangent_task_size, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = 3 * begin; i < 3 * end; i += 3)
        std::fill_n(&handedness_[i], 3, static_cast<std::int8_t>(surface.gradient(&indices[i]).handedness));
    });

    // A counting sort lists the corners of each vertex.
    IndexList starts(surface.size() + 1), corners(indices.size());
    for (const std::uint32_t vertex : welded_) ++starts[vertex];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (std::size_t corner = indices.size(); corner-- > 0;) {
      check_interrupt(corner);
      corners[--starts[welded_[corner]]] = static_cast<std::uint32_t>(corner);
    }
    parallel_for(surface.size(), tangent_task_size, [&](std::size_t begin, std::size_t end) {
      Edges outgoing, incoming;
      for (std::size_t vertex = begin; vertex < end; ++vertex)
        join_fan(std::span(corners).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]), outgoing, incoming);
    });
  }

  // Returns the corner that stands for the group of `corner`.
  std::uint32_t find(std::uint32_t corner) {
    while (parents_[corner] != corner) corner = parents_[corner] = parents_[parents_[corner]];
    return corner;
  }

 private:
  using Edges = std::vector<std::pair<std::uint32_t, std::uint32_t>>;  // The far vertex of each edge, and its corner.

  // Joins the corners of one vertex across their shared edges. The two lists are scratch memory.
  void join_fan(std::span<const std::uint32_t> corners, Edges& outgoing, Edges& incoming) {
    outgoing.clear();
    incoming.clear();
    for (const std::uint32_t corner : corners) {
      const std::uint32_t first = corner - corner % 3;
      outgoing.emplace_back(welded_[first + (corner + 1) % 3], corner);
      incoming.emplace_back(welded_[first + (corner + 2) % 3], corner);
    }
    std::size_t steps = 0;
    const auto precedes = [&](const auto& a, const auto& b) {
      check_interrupt(steps++);
      return a < b;
    };
    std::ranges::sort(outgoing, precedes);
    std::ranges::sort(incoming, precedes);
    for (auto out = outgoing.begin(), in = incoming.begin(); out != outgoing.end() && in != incoming.end();) {
      if (out->first == in->first) {
        join((out++)->second, (in++)->second);
      } else {
        ++(out->first < in->first ? out : in);
      }
    }

    // A degenerate triangle that has no proper neighbour takes any tangent of the vertex, and so splits no vertex.
    if (corners.empty()) return;
    const auto is_proper = [&](std::uint32_t corner) { return handedness_[find(corner)] != 0; };
    const auto proper = std::ranges::find_if(corners, is_proper);
    for (const std::uint32_t corner : corners) {
      if (!is_proper(corner)) join(proper != corners.end() ? *proper : corners[0], corner);
    }
  }

  // A group of degenerate triangles takes the handedness of the first group that it joins.
  void join(std::uint32_t a, std::uint32_t b) {
    a = find(a);
    b = find(b);
    if (handedness_[a] * handedness_[b] < 0) return;
    if (handedness_[a] == 0) std::swap(a, b);
    parents_[b] = a;
  }

  IndexList welded_, parents_;
  std::vector<std::int8_t> handedness_;
};

}  // namespace

std::vector<std::uint32_t> TangentGenerator::group_vertices(const Mesh& mesh, std::span<std::uint32_t> indices) {
  const MappedSurface surface(mesh, uv_set_, transform_);
  CornerGroups groups(surface, indices);

  // A vertex stays with the group of its first corner. Each other group gets one copy of it.
  IndexList group_leaders(indices.size(), unassigned), copied;
  std::unordered_map<std::uint64_t, std::uint32_t> copies;
  leaders_.assign(surface.size(), unassigned);
  for (std::uint32_t corner = 0; corner < indices.size(); ++corner) {
    check_interrupt(corner);
    const std::uint32_t group = groups.find(corner);
    std::uint32_t &vertex = indices[corner], &leader = group_leaders[group];
    if (leaders_[vertex] != unassigned && leaders_[vertex] != leader) {
      const auto [copy, is_new] = copies.try_emplace(std::uint64_t{group} << 32 | vertex, leaders_.size());
      if (is_new) {
        copied.push_back(vertex);
        leaders_.push_back(unassigned);
      }
      vertex = copy->second;
    }
    if (leader == unassigned) leader = vertex;
    leaders_[vertex] = leader;
  }
  return copied;
}

std::vector<float> TangentGenerator::tangents(const Mesh& mesh, std::span<const std::uint32_t> indices) const {
  const MappedSurface surface(mesh, uv_set_, transform_);
  std::vector<Eigen::Vector4f> corners(indices.size(), Eigen::Vector4f::Zero());
  parallel_for(indices.size() / 3, tangent_task_size, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = 3 * begin; i < 3 * end; i += 3) {
      const auto [direction, handedness] = surface.gradient(&indices[i]);
      for (int k = 0; k < 3 && handedness != 0; ++k) {
        const Eigen::Vector3f tangent = surface.weighted_tangent(&indices[i], k, direction);
        corners[i + k] = {tangent.x(), tangent.y(), tangent.z(), static_cast<float>(handedness)};
      }
    }
  });

  // The sums are serial, so that their rounding does not depend on the number of threads.
  std::vector<Eigen::Vector4f> sums(surface.size(), Eigen::Vector4f::Zero());
  for (std::size_t corner = 0; corner < indices.size(); ++corner) {
    check_interrupt(corner);
    if (corners[corner].allFinite()) sums[leaders_[indices[corner]]] += corners[corner];
  }

  std::vector<float> result(4 * surface.size());
  parallel_for(surface.size(), tangent_task_size, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      if (leaders_[vertex] == unassigned) continue;
      const Eigen::Vector4f& sum = sums[leaders_[vertex]];
      Eigen::Vector3f::Map(&result[4 * vertex]) = sum.head<3>().normalized();
      result[4 * vertex + 3] = sum.w() < 0 ? -1.0f : 1.0f;
    }
  });
  return result;
}

}  // namespace tessera
