#include "scene/lod/welded_mesh.h"

#include <algorithm>

#include "core/duplicates.h"

namespace tessera::lod {

WeldedMesh::WeldedMesh(const MeshData& mesh)
    : vertices(mesh.vertices()),
      radius(std::ranges::max(mesh.drawn_vertices().box().half_size)),
      center_(mesh.drawn_vertices().box().center.data()) {
  same_position = first_duplicates(vertices.size(), [&](std::uint32_t vertex) {
    const Point p = position(vertex) + Point::Zero();  // The sum turns -0 into 0.
    return Xyz{p.x(), p.y(), p.z()};
  });
  welded = first_duplicates(vertices.size(), [&](std::uint32_t vertex) {
    std::array<float, 1 + Attributes::SizeAtCompileTime> key{std::bit_cast<float>(same_position[vertex])};
    std::ranges::copy(attributes(vertex), key.begin() + 1);
    return key;
  });
  for (std::size_t i = 0; i < mesh.triangle_count(); ++i) {
    check_interrupt(i);
    const std::span own = mesh.indices().subspan(3 * i, 3);
    const auto can_draw = [&](int k) {
      return position(own[k]).allFinite() && same_position[own[k]] != same_position[own[(k + 1) % 3]];
    };
    if (!can_draw(0) || !can_draw(1) || !can_draw(2)) continue;
    for (const std::uint32_t vertex : own) corners.push_back(welded[vertex]);
    source_triangles.push_back(static_cast<int>(i));
  }
}

Point WeldedMesh::position(std::uint32_t vertex) const {
  return (Point(vertices.position(vertex).data()) - center_) / radius;
}

WeldedMesh::Attributes WeldedMesh::attributes(std::uint32_t vertex) const {
  const Vertices::Layout& layout = vertices.layout();
  const float* values = vertices.data() + std::size_t{vertex} * layout.stride;
  Attributes result = Attributes::Zero();
  if (layout.normal != Vertices::absent) result.head<2>() << values[3], values[layout.normal + 3];
  if (layout.uv1 != Vertices::absent) std::copy_n(values + layout.uv1, 4, &result[2]);
  if (layout.color != Vertices::absent) std::copy_n(values + layout.color, 4, &result[first_color]);
  return result;
}

std::vector<Triangle> WeldedMesh::triangles_of(std::span<const std::uint32_t> some) const {
  std::vector<Triangle> triangles(some.size() / 3);
  for (std::size_t i = 0; i < some.size(); ++i) triangles[i / 3][i % 3] = position(some[i]);
  return triangles;
}

}  // namespace tessera::lod
