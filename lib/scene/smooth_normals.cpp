#include "scene/smooth_normals.h"

#include <tessera/geometry.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

#include "core/angle.h"
#include "core/duplicates.h"
#include "core/interrupt.h"

namespace tessera {
namespace {

constexpr std::uint32_t no_vertex = ~0u;

// Returns, for each vertex, the first vertex that has the same position.
std::vector<std::uint32_t> first_at_position(const Vertices& vertices) {
  return first_duplicates(vertices.size(), [&](std::uint32_t vertex) {
    const auto [x, y, z] = vertices.position(vertex);
    return Xyz{x + 0.0f, y + 0.0f, z + 0.0f};  // -0 becomes +0.
  });
}

// Computes the normals one position at a time. The corners there form groups that no crease divides. Each group has one
// normal, and a vertex that several groups use is split.
class NormalSmoother {
 public:
  NormalSmoother(const MeshData& mesh, double crease_angle)
      : indices(mesh.indices().begin(), mesh.indices().end()),
        normals(3 * mesh.vertices().size()),
        mesh_(mesh),
        welded_(first_at_position(mesh.vertices())),
        has_creases_(crease_angle < 180),
        min_cosine_(std::cos(radians(crease_angle)) - cosine_tolerance),
        uses_(mesh.vertices().size()) {
    // A counting sort orders the corners by position.
    std::vector<std::uint32_t> ends(welded_.size() + 1), sorted(indices.size());
    for (std::uint32_t corner = 0; corner < indices.size(); ++corner) ++ends[position_of(corner) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    for (std::uint32_t corner = 0; corner < indices.size(); ++corner) sorted[ends[position_of(corner)]++] = corner;
    for (std::size_t position = 0, begin = 0; position < welded_.size(); begin = ends[position++]) {
      gather_fan(std::span(sorted).subspan(begin, ends[position] - begin));
      if (has_creases_) join_across_edges();
      assign_vertices();
    }
  }

  std::vector<std::uint32_t> indices;
  std::vector<float> normals;
  std::vector<std::uint32_t> copied;  // The vertex that each new vertex is a copy of.

 private:
  // Rounding must not make a crease of an edge that has exactly the crease angle.
  static constexpr double cosine_tolerance = 1e-6;
  // The number of further triangles on a non-manifold edge that each triangle is compared with. It bounds the time.
  static constexpr std::size_t max_edge_neighbours = 8;

  struct Corner {
    std::uint32_t index, parent;  // `parent` leads to the corner that stands for the group.
    Vec3 face_normal, sum;
  };
  struct Edge {
    std::uint32_t far_position, corner;
    bool is_outgoing;
  };
  struct Use {
    std::uint32_t group = no_vertex, vertex = no_vertex;  // The last group that used a vertex, and its copy for it.
  };

  static std::uint32_t after(std::uint32_t corner, std::uint32_t steps) {
    return corner - corner % 3 + (corner + steps) % 3;
  }

  std::uint32_t position_of(std::uint32_t corner) {
    check_interrupt(steps_++);
    return welded_[mesh_.indices()[corner]];
  }

  Vec3 point_of(std::uint32_t corner) {
    return Eigen::Vector3f(mesh_.vertices().position(position_of(corner)).data()).cast<double>();
  }

  // A triangle without an area has no normal, so its corners are left out.
  void gather_fan(std::span<const std::uint32_t> corners) {
    fan_.clear();
    for (const std::uint32_t corner : corners) {
      const Vec3 point = point_of(corner), a = point_of(after(corner, 1)) - point,
                 b = point_of(after(corner, 2)) - point;
      const Vec3 cross = a.cross(b);
      const double length = cross.norm();
      if (length == 0 || !std::isfinite(length)) continue;
      const auto parent = static_cast<std::uint32_t>(has_creases_ ? fan_.size() : 0);
      fan_.push_back({corner, parent, cross / length, cross * (std::atan2(length, a.dot(b)) / length)});
    }
  }

  std::uint32_t group_of(std::uint32_t corner) {
    while (fan_[corner].parent != corner) corner = fan_[corner].parent = fan_[fan_[corner].parent].parent;
    return corner;
  }

  void sort(auto& values, const auto& key) {
    std::ranges::sort(values, [&](const auto& a, const auto& b) {
      check_interrupt(steps_++);
      return key(a) < key(b);
    });
  }

  // Joins the groups of triangles that share an edge, in opposite directions, if the edge is no crease.
  void join_across_edges() {
    edges_.clear();
    for (std::uint32_t i = 0; i < fan_.size(); ++i) {
      edges_.push_back({position_of(after(fan_[i].index, 1)), i, true});
      edges_.push_back({position_of(after(fan_[i].index, 2)), i, false});
    }
    sort(edges_, [](const Edge& edge) { return std::pair(edge.far_position, edge.corner); });
    for (std::size_t i = 0; i < edges_.size(); ++i) {
      check_interrupt(steps_++);
      for (std::size_t j = i + 1; j < std::min(edges_.size(), i + 1 + max_edge_neighbours); ++j) {
        const Edge &a = edges_[i], &b = edges_[j];
        if (a.far_position != b.far_position) break;
        if (a.is_outgoing == b.is_outgoing || fan_[a.corner].face_normal.dot(fan_[b.corner].face_normal) < min_cosine_)
          continue;
        const std::uint32_t first = group_of(a.corner), second = group_of(b.corner);
        fan_[std::max(first, second)].parent = std::min(first, second);
      }
    }
  }

  // A vertex stays with the first group that uses it. Each other group gets one copy of it.
  void assign_vertices() {
    for (std::uint32_t i = 0; i < fan_.size(); ++i) {
      fan_[i].parent = group_of(i);
      if (fan_[i].parent != i) fan_[fan_[i].parent].sum += fan_[i].sum;
    }
    // The corner that stands for a group has its lowest index, so it comes first.
    sort(fan_, [](const Corner& corner) { return std::pair(corner.parent, corner.index); });
    Eigen::Vector3f normal = Eigen::Vector3f::Zero();
    for (std::size_t i = 0; i < fan_.size(); ++i) {
      const Corner& corner = fan_[i];
      if (i == 0 || corner.parent != fan_[i - 1].parent) normal = corner.sum.normalized().cast<float>();
      const std::uint32_t original = mesh_.indices()[corner.index];
      Use& use = uses_[original];
      if (use.group != corner.parent) {
        use = {corner.parent, use.vertex == no_vertex ? original : copy_of(original)};
        std::copy_n(normal.data(), 3, &normals[std::size_t{3} * use.vertex]);
      }
      indices[corner.index] = use.vertex;
    }
  }

  std::uint32_t copy_of(std::uint32_t vertex) {
    copied.push_back(vertex);
    normals.resize(normals.size() + 3);
    return static_cast<std::uint32_t>(normals.size() / 3 - 1);
  }

  const MeshData& mesh_;
  std::vector<std::uint32_t> welded_;
  bool has_creases_;
  double min_cosine_;
  std::vector<Use> uses_;
  std::vector<Corner> fan_;
  std::vector<Edge> edges_;
  std::size_t steps_ = 0;
};

// Appends the values of the `copied` vertices to an attribute that has `width` floats for each vertex, or is empty.
void append_copies(std::vector<float>& values, std::size_t width, std::span<const std::uint32_t> copied) {
  if (values.empty()) return;
  const std::size_t end = values.size();
  values.resize(end + width * copied.size());
  for (std::size_t i = 0; i < copied.size(); ++i) {
    check_interrupt(i);
    std::copy_n(&values[width * copied[i]], width, &values[end + width * i]);
  }
}

}  // namespace

std::shared_ptr<const MeshData> smoothed(std::shared_ptr<const MeshData> source, double crease_angle,
                                         const MeshData* previous) {
  NormalSmoother smoother(*source, crease_angle);
  MeshArrays mesh = source->vertices().arrays();
  std::vector<float> output_uv = source->vertices().output_uv();
  mesh.indices = std::move(smoother.indices);
  mesh.normals = std::move(smoother.normals);
  append_copies(mesh.positions, 3, smoother.copied);
  for (auto* values : {&mesh.uv0, &mesh.uv1, &output_uv}) append_copies(*values, 2, smoother.copied);
  for (auto* values : {&mesh.tangents, &mesh.colors}) append_copies(*values, 4, smoother.copied);

  const bool keeps_triangles = previous != nullptr && std::ranges::equal(previous->indices(), mesh.indices);
  auto result =
      keeps_triangles ? std::make_shared<MeshData>(*previous, mesh) : std::make_shared<MeshData>(mesh, output_uv);
  if (source->is_deformed() && !keeps_triangles) result = std::make_shared<MeshData>(*result, mesh);
  result->smoothing = {std::move(source), crease_angle};
  return result;
}

std::shared_ptr<const MeshData> smoothed_like(const MeshData& previous, std::shared_ptr<const MeshData> deformed) {
  if (!previous.smoothing.source) return deformed;
  return smoothed(std::move(deformed), previous.smoothing.crease_angle, &previous);
}

std::shared_ptr<const MeshData> with_vertices(const MeshData& mesh, Mesh changes) {
  if (!mesh.smoothing.source) return std::make_shared<MeshData>(mesh, changes);
  const MeshData& source = *mesh.smoothing.source;
  const auto without_copies = [&](std::span<const float> values, std::size_t width) {
    return values.size() == width * mesh.vertices().size() ? values.first(width * source.vertices().size()) : values;
  };
  changes = {.positions = without_copies(changes.positions, 3), .tangents = without_copies(changes.tangents, 4)};
  return smoothed_like(mesh, std::make_shared<MeshData>(source, changes));
}

}  // namespace tessera
