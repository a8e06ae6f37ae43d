// Vertex and index arrays, as input to a scene.
#pragma once

#include <cstdint>
#include <span>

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

}  // namespace tessera
