// The meshes of simple shapes.
#include <tessera/geometry.h>
#include <tessera/mesh.h>

#include <cmath>
#include <numbers>

#include "core/check.h"

namespace tessera {
namespace {

constexpr int max_shape_segments = 4096;

std::uint32_t vertex_count(const MeshArrays& mesh) { return static_cast<std::uint32_t>(mesh.positions.size() / 3); }

void add_vertex(MeshArrays& mesh, const Vec3& position, const Vec3& normal, double u, double v) {
  for (const double value : position) mesh.positions.push_back(static_cast<float>(value));
  for (const double value : normal) mesh.normals.push_back(static_cast<float>(value));
  for (const double value : {u, v}) mesh.uv0.push_back(static_cast<float>(value));
}

// Adds the face of a box of `size` that has this normal. `up` points to the top of the texture.
void add_face(MeshArrays& mesh, const Vec3& size, const Vec3& normal, const Vec3& up) {
  const std::uint32_t first = vertex_count(mesh);
  const Vec3 right = up.cross(normal);
  for (const double v : {0, 1}) {
    for (const double u : {0, 1})
      add_vertex(mesh, (normal / 2 + (u - 0.5) * right + (0.5 - v) * up).cwiseProduct(size), normal, u, v);
  }
  for (const std::uint32_t corner : {0, 2, 3, 0, 3, 1}) mesh.indices.push_back(first + corner);
}

// A point of a profile, which turns about the Y axis. Its normal has a radial and an axial component.
struct Ring {
  double radius, y, normal_radial, normal_y, v;
};

// Adds a surface of revolution, whose rings run from top to bottom. The seam and the poles have a vertex for each u.
void revolve(MeshArrays& mesh, const std::vector<Ring>& rings, int segments) {
  const std::uint32_t first = vertex_count(mesh), row = segments + 1;
  for (const Ring& ring : rings) {
    for (int i = 0; i <= segments; ++i) {
      const double angle = 2 * std::numbers::pi * (i % segments) / segments;
      const Vec3 outward(-std::sin(angle), 0, -std::cos(angle));
      add_vertex(mesh, ring.radius * outward + ring.y * Vec3::UnitY(),
                 ring.normal_radial * outward + ring.normal_y * Vec3::UnitY(), 1.0 * i / segments, ring.v);
    }
  }
  for (std::uint32_t ring = 0; ring + 1 < rings.size(); ++ring) {
    for (std::uint32_t i = 0; i + 1 < row; ++i) {
      const std::uint32_t above = first + ring * row + i, below = above + row;
      if (rings[ring].radius > 0) mesh.indices.insert(mesh.indices.end(), {above, below + 1, above + 1});
      if (rings[ring + 1].radius > 0) mesh.indices.insert(mesh.indices.end(), {above, below, below + 1});
    }
  }
}

// Adds a cylinder's top cap if `side` is 1, and its bottom cap if it is -1.
void add_cap(MeshArrays& mesh, double radius, double height, double side, int segments) {
  const std::size_t first = vertex_count(mesh);
  const Ring centre{0, side * height / 2, 0, side, 0}, rim{radius, centre.y, 0, side, 0};
  revolve(mesh, side > 0 ? std::vector{centre, rim} : std::vector{rim, centre}, segments);
  for (std::size_t i = first; i < vertex_count(mesh); ++i) {
    mesh.uv0[2 * i] = static_cast<float>(0.5 + mesh.positions[3 * i] / (2 * radius));
    mesh.uv0[2 * i + 1] = static_cast<float>(0.5 + side * mesh.positions[3 * i + 2] / (2 * radius));
  }
}

void check_round_shape(double radius, int segments) {
  require_positive(radius, "a shape's radius");
  require_between(segments, 3, max_shape_segments, "the number of a shape's segments");
}

}  // namespace

MeshArrays box_mesh(double x, double y, double z) {
  for (const double length : {x, y, z}) require_positive(length, "the length of a box's edge");
  MeshArrays mesh;
  for (const double side : {1, -1}) {
    add_face(mesh, {x, y, z}, side * Vec3::UnitX(), Vec3::UnitY());
    add_face(mesh, {x, y, z}, side * Vec3::UnitY(), -side * Vec3::UnitZ());
    add_face(mesh, {x, y, z}, side * Vec3::UnitZ(), Vec3::UnitY());
  }
  return mesh;
}

MeshArrays plane_mesh(double x, double z) {
  for (const double length : {x, z}) require_positive(length, "the length of a plane's edge");
  MeshArrays mesh;
  add_face(mesh, {x, 0, z}, Vec3::UnitY(), -Vec3::UnitZ());
  return mesh;
}

MeshArrays sphere_mesh(double radius, int segments) { return capsule_mesh(radius, 0, segments); }

MeshArrays cylinder_mesh(double radius, double height, int segments) {
  check_round_shape(radius, segments);
  require_positive(height, "a cylinder's height");
  MeshArrays mesh;
  revolve(mesh, {{radius, height / 2, 1, 0, 0}, {radius, -height / 2, 1, 0, 1}}, segments);
  for (const double side : {1, -1}) add_cap(mesh, radius, height, side, segments);
  return mesh;
}

// The coordinate v is proportional to the distance along the profile.
MeshArrays capsule_mesh(double radius, double height, int segments) {
  check_round_shape(radius, segments);
  require_not_negative(height, "a capsule's height");
  require_positive(height / 2 + radius, "half of a capsule's length");
  const int steps = (segments + 3) / 4;  // From a pole to the equator.
  const double profile_length = std::numbers::pi * radius + height;
  std::vector<Ring> rings;
  for (int i = 0; i <= steps; ++i) {
    const double angle = std::numbers::pi / 2 * i / steps, sine = std::sin(angle),
                 cosine = i < steps ? std::cos(angle) : 0;
    rings.push_back({radius * sine, height / 2 + radius * cosine, sine, cosine, radius * angle / profile_length});
  }
  for (int i = height > 0 ? steps : steps - 1; i >= 0; --i) {
    const Ring top = rings[i];
    rings.push_back({top.radius, -top.y, top.normal_radial, -top.normal_y, 1 - top.v});
  }
  return translate_bad_alloc([&] {
    MeshArrays mesh;
    revolve(mesh, rings, segments);
    return mesh;
  });
}

}  // namespace tessera
