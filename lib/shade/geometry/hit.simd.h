// Ray-triangle intersection for shading: barycentrics, their derivatives, and the interpolation of vertex attributes.
//
// All results, including the derivatives, depend only on the ray and the triangle. So they are the same whether the
// rasterizer or the ray tracer found the triangle, and they do not depend on the other lanes.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>

#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "scene/rays.simd.h"
#include "scene/snapshot.h"
#include "shade/texture/filtering.simd.h"

TESSERA_SIMD_BEGIN

using CornerFloat4s = std::array<Float4, 3>;

// Vertex fetch for the fastest case, in which all lanes hit the same triangle.
class OneTriangle {
 public:
  OneTriangle() = default;
  TESSERA_INLINE OneTriangle(const MeshData& mesh, int triangle) {
    const Vertices& vertices = mesh.vertices();
    for (std::size_t k = 0; k < 3; ++k) {
      corners_[k] =
          vertices.data() + std::size_t{mesh.indices()[std::size_t{3} * triangle + k]} * vertices.layout().stride;
    }
  }

  // Returns the four floats at an offset of `Vertices::Layout`, for each of the three vertices.
  TESSERA_INLINE CornerFloat4s operator[](int offset) const {
    return {broadcast(corners_[0] + offset), broadcast(corners_[1] + offset), broadcast(corners_[2] + offset)};
  }

 private:
  std::array<const float*, 3> corners_;
};

// Vertex fetch for lanes that share a few triangles, which is the usual case along the edges of large triangles.
class FewTriangles {
 public:
  // Returns whether the `active` lanes hit at most `float4s_per_vector` triangles. `leader` must be one of those
  // triangles.
  TESSERA_INLINE bool choose(const int* triangles, Mask active, int leader) {
    unsigned pending = to_bits(active & (load(triangles) != leader));
    Int choices = 0;
    first_indices_[0] = 3 * leader;
    for (int i = 1; i < float4s_per_vector; ++i) {
      const int next = pending == 0 ? leader : triangles[std::countr_zero(pending)];
      const Mask same = load(triangles) == next;
      first_indices_[i] = 3 * next;
      choices = select(same, i, choices);
      pending &= ~to_bits(same);
    }
    choices_ = choices;
    return pending == 0;
  }

  TESSERA_INLINE void find_corners(const MeshData& mesh) {
    base_ = mesh.vertices().data();
    corners_.set(load_packed(mesh.indices().data(), first_indices_.data()) * mesh.vertices().layout().stride);
    for (int i = 0; i < lanes; ++i) {
      if (i % 4 < 3) __builtin_prefetch(base_ + corners_.at[i]);
    }
  }

  TESSERA_INLINE CornerFloat4s operator[](int offset) const {
    return {load_and_permute(base_ + offset, corners_.at.data(), choices_),
            load_and_permute(base_ + offset, corners_.at.data() + 1, choices_),
            load_and_permute(base_ + offset, corners_.at.data() + 2, choices_)};
  }

 private:
  Int choices_;
  Offsets corners_;  // Each triangle has four offsets, of which the last is unused.
  const float* base_;
  std::array<std::uint32_t, float4s_per_vector> first_indices_;
};

// Vertex fetch for the general case, in which each lane gathers its own triangle.
class ManyTriangles {
 public:
  ManyTriangles() = default;
  TESSERA_INLINE ManyTriangles(const MeshData& mesh, Int triangles) : ManyTriangles(mesh, Offsets(triangles * 3)) {}
  TESSERA_INLINE ManyTriangles(const MeshData& mesh, const Offsets& first_indices)
      : ManyTriangles(mesh.vertices(), gather(mesh.indices().data(), first_indices)) {}

  TESSERA_INLINE void prefetch() const {
    for (const Offsets& corner : corners_) {
      for (const std::uint32_t at : corner.at) __builtin_prefetch(base_ + at);
    }
  }

  TESSERA_INLINE CornerFloat4s operator[](int offset) const {
    return {gather(base_ + offset, corners_[0]), gather(base_ + offset, corners_[1]),
            gather(base_ + offset, corners_[2])};
  }

 private:
  TESSERA_INLINE ManyTriangles(const Vertices& vertices, const Float4& indices)
      : base_(vertices.data()),
        corners_{Offsets(bits_of(indices.x) * vertices.layout().stride),
                 Offsets(bits_of(indices.y) * vertices.layout().stride),
                 Offsets(bits_of(indices.z) * vertices.layout().stride)} {}

  const float* base_;
  std::array<Offsets, 3> corners_;
};

// An attribute's value at a triangle's first vertex, and the differences to the other two vertices.
struct AttributeDeltas {
  TESSERA_INLINE AttributeDeltas(Float first, Float second, Float third)
      : start(first), to_second(second - first), to_third(third - first) {}

  Float start, to_second, to_third;
};

// The barycentric coordinates of a triangle's second and third vertices. `value` interpolates an attribute. If the
// coordinates are derivatives, `change` returns the attribute's derivative.
struct Barycentrics {
  [[nodiscard]] TESSERA_INLINE Float change(const AttributeDeltas& s) const {
    return s.to_second * second + s.to_third * third;
  }
  [[nodiscard]] TESSERA_INLINE Float3 change(const Float3& to_second, const Float3& to_third) const {
    return to_second * second + to_third * third;
  }
  [[nodiscard]] TESSERA_INLINE Float value(const AttributeDeltas& s) const {
    return s.start + s.to_second * second + s.to_third * third;
  }
  [[nodiscard]] TESSERA_INLINE Float4 value(const CornerFloat4s& q) const {
    return {value(AttributeDeltas{q[0].x, q[1].x, q[2].x}), value(AttributeDeltas{q[0].y, q[1].y, q[2].y}),
            value(AttributeDeltas{q[0].z, q[1].z, q[2].z}), value(AttributeDeltas{q[0].w, q[1].w, q[2].w})};
  }

  Float second, third;
};

// The screen-space derivatives of barycentrics. Zero derivatives select a texture's finest mip level.
struct BarycentricDifferentials {
  Barycentrics dx{0.0f, 0.0f}, dy{0.0f, 0.0f};
};

struct UvDeltas {
  AttributeDeltas u, v;
};

// A point of a triangle, and the mesh's attributes there.
template <class Corners>
class TrianglePoint {
 public:
  TESSERA_INLINE TrianglePoint(const MeshData& mesh, const Corners& corners, const Barycentrics& at)
      : weights(at),
        layout(mesh.vertices().layout()),
        positions(corners[0]),
        normals(corners[std::max(layout.normal, 0)]),
        corners_(corners) {}

  // Interpolates the attribute at an offset of `Vertices::Layout`. The mesh must have that attribute.
  [[nodiscard]] TESSERA_INLINE Float4 attribute(int offset) const { return weights.value(corners_[offset]); }

  // Returns the vertex colour, or opaque white if the mesh has none.
  [[nodiscard]] TESSERA_INLINE Float4 color() const {
    return layout.color == Vertices::absent ? Float4{1.0f, 1.0f, 1.0f, 1.0f} : attribute(layout.color);
  }

  [[nodiscard]] TESSERA_INLINE UvDeltas uv_deltas(int set) const {
    if (set == 0 && layout.normal != Vertices::absent) {
      const CornerFloat4s &u = positions, &v = normals;
      return {{u[0].w, u[1].w, u[2].w}, {v[0].w, v[1].w, v[2].w}};
    }
    if (set == 1 && layout.uv1 != Vertices::absent) {
      const CornerFloat4s q = corners_[layout.uv1];
      return {{q[0].x, q[1].x, q[2].x}, {q[0].y, q[1].y, q[2].y}};
    }
    return {{0.0f, 0.0f, 0.0f}, {0.0f, 0.0f, 0.0f}};
  }

  [[nodiscard]] TESSERA_INLINE TexCoords tex_coords(int set, const BarycentricDifferentials& derivatives) const {
    const auto [u, v] = uv_deltas(set);
    const auto& [dx, dy] = derivatives;
    return {weights.value(u), weights.value(v), dx.change(u), dx.change(v), dy.change(u), dy.change(v)};
  }

  Barycentrics weights;
  const Vertices::Layout& layout;
  // Both are in object space, and their w components hold the first set's u and v. If the layout has no normal,
  // `normals` repeats the positions.
  CornerFloat4s positions, normals;

 private:
  const Corners& corners_;
};

// One triangle for each lane, in world space.
struct WorldTriangle {
  WorldTriangle() = default;
  TESSERA_INLINE WorldTriangle(const Draw& draw, const CornerFloat4s& p)
      : first(transform_point(draw.to_world, xyz(p[0]))),
        to_second(transform_direction(draw.to_world, xyz(p[1]) - xyz(p[0]))),
        to_third(transform_direction(draw.to_world, xyz(p[2]) - xyz(p[0]))),
        face(cross(to_second, to_third)) {}

  Float3 first;                // The first vertex.
  Float3 to_second, to_third;  // The edges from the first vertex.
  Float3 face;                 // The cross product of the edges: the geometric normal, not normalised.
};

// The point at which each lane's ray hits its triangle.
class Intersection : public WorldTriangle {
 public:
  // This is the Moeller-Trumbore intersection. It keeps the gradients of the two barycentrics, so that ray
  // differentials can use them too.
  TESSERA_INLINE Intersection(const WorldTriangle& world_triangle, const Rays& rays, bool is_surface)
      : WorldTriangle(world_triangle) {
    const Float determinant = dot(rays.direction, face);
    const Float inverse = select(abs(determinant) > 1e-36f, -1.0f / determinant, 0.0f);
    second_gradient_ = cross(rays.direction, to_third) * inverse;
    third_gradient_ = cross(to_second, rays.direction) * inverse;

    if (!is_surface) [[unlikely]]
      intersect_line(rays.direction);

    // The barycentrics are clamped, since the rasterizer's subpixel snapping can put a sample just outside the true
    // triangle, and far outside a triangle that is seen edge-on.
    const Float3 from_first = rays.origin - first;
    const Float second = saturate(dot(from_first, second_gradient_));
    weights_ = {second, clamp(dot(from_first, third_gradient_), 0.0f, 1.0f - second)};
    position = first + weights_.change(to_second, to_third);
    depth = dot(position - rays.origin, rays.direction) / dot(rays.direction, rays.direction);
  }

  // Returns the derivatives of the barycentrics. `footprint` is the ray differential at the hit's depth.
  [[nodiscard]] TESSERA_INLINE BarycentricDifferentials differentials(const Differentials& footprint) const {
    return {{dot(footprint.dx, second_gradient_), dot(footprint.dx, third_gradient_)},
            {dot(footprint.dy, second_gradient_), dot(footprint.dy, third_gradient_)}};
  }

  Float3 position;
  Float depth;

 protected:
  Barycentrics weights_;

 private:
  // A line primitive is hit where it comes closest to the ray. A point primitive is a line of zero length.
  TESSERA_INLINE void intersect_line(const Float3& direction) {
    const Float3 across = to_second - direction * (dot(to_second, direction) / dot(direction, direction));
    second_gradient_ = across * (1.0f / (dot(across, across) + min_length2));
    third_gradient_ = splat(0.0f);
  }

  Float3 second_gradient_, third_gradient_;
};

// An intersection together with the mesh's attributes. The attributes are loaded last, when registers are free again.
template <class Corners>
class Hit : public Intersection, public TrianglePoint<Corners> {
 public:
  TESSERA_INLINE Hit(const Draw& draw, const Corners& corners, const WorldTriangle& world_triangle, const Rays& rays)
      : Intersection(world_triangle, rays, draw.mesh->is_surface()),
        TrianglePoint<Corners>(*draw.mesh, corners, weights_) {}
  TESSERA_INLINE Hit(const Draw& draw, const Corners& corners, const Rays& rays)
      : Hit(draw, corners, WorldTriangle(draw, corners[0]), rays) {}
};

TESSERA_SIMD_END
