// Vertex and index arrays, and the meshes of simple shapes.
#pragma once

#include <tessera/export.h>

#include <cstdint>
#include <span>
#include <vector>

namespace tessera {

/// The primitive type of a mesh. Lines and points have a size in pixels, and only the rasterizer draws them: rays do
/// not hit them. Lines and points without normals, or whose normals are all zero, are unlit.
enum class Topology { triangles, lines, points };

/// Flat vertex and index arrays, which the scene copies. Only `positions` is required; every other vertex attribute is
/// empty or has a value for each vertex. A primitive with a non-finite position is not drawn.
struct Mesh {
  /// x y z, in object space.
  std::span<const float> positions{};
  /// Three indices per triangle, counter-clockwise seen from the front; two per line; one per point. If empty, the mesh
  /// is non-indexed: the vertices are used in order.
  std::span<const std::uint32_t> indices{};
  /// x y z. Where normals are absent, zero or not finite, shading is flat.
  std::span<const float> normals{};
  /// x y z w, where w is 1 or -1 and the bitangent is w * cross(normal, tangent). Without tangents or without
  /// `normals`, the tangent frame is derived from the normal map's texture coordinates.
  std::span<const float> tangents{};
  /// u v, with v pointing down the texture.
  std::span<const float> uv0{};
  std::span<const float> uv1{};
  /// Vertex colours as linear r g b a, which multiply the material's base colour and alpha.
  std::span<const float> colors{};
  Topology topology = Topology::triangles;
};

/// A mesh that owns its arrays, which are as in `Mesh`.
struct MeshArrays {
  /// The result points into this object.
  operator Mesh() const { return {positions, indices, normals, tangents, uv0, uv1, colors, topology}; }

  std::vector<float> positions{};
  std::vector<std::uint32_t> indices{};
  std::vector<float> normals{}, tangents{}, uv0{}, uv1{}, colors{};
  Topology topology = Topology::triangles;
};

// Each shape is centred on the origin, and has normals and `uv0`. A round shape has its axis along Y, and `segments`
// sides around it, from 3 to 4096. Its u runs once around the axis, from -Z through -X, and its v from top to bottom.
// Lengths must be above 0. The functions throw `ArgumentError` for a value out of range.

/// `x`, `y` and `z` are the lengths of the edges. Each face shows the whole texture.
[[nodiscard]] TESSERA_API MeshArrays box_mesh(double x, double y, double z);
/// A rectangle that faces +Y. Its u runs along +X, and its v along +Z.
[[nodiscard]] TESSERA_API MeshArrays plane_mesh(double x, double z);
[[nodiscard]] TESSERA_API MeshArrays sphere_mesh(double radius, int segments = 32);
/// Each cap shows the disc that fits in the texture.
[[nodiscard]] TESSERA_API MeshArrays cylinder_mesh(double radius, double height, int segments = 32);
/// `height` is the distance between the centres of the two hemispheres, and may be 0.
[[nodiscard]] TESSERA_API MeshArrays capsule_mesh(double radius, double height, int segments = 32);

}  // namespace tessera
