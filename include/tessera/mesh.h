#pragma once

#include <cstdint>
#include <span>

namespace tessera {

/// What a mesh's vertices make. Lines and points have a size in pixels, and only the rasterizer draws them: rays pass
/// through. Without normals they are unlit.
enum class Topology { triangles, lines, points };

/// Flat arrays that the scene copies. Only `positions` is required; any other array of vertices is empty or has a
/// value for each vertex. What has a position that is not finite is not drawn.
struct Mesh {
  /// x y z, in the mesh's own space.
  std::span<const float> positions{};
  /// Three vertices for each triangle, counter-clockwise seen from its front; two for each line; one for each point.
  /// If empty, the vertices are taken in their order.
  std::span<const std::uint32_t> indices{};
  /// x y z. Where they are absent, zero or not finite, shading is flat.
  std::span<const float> normals{};
  /// x y z w, where w is 1 or -1 and the bitangent is w (normal x tangent). Where they are absent, or `normals` are,
  /// they follow from the normal map's texture coordinates.
  std::span<const float> tangents{};
  /// u v, with v pointing down the texture.
  std::span<const float> uv0{};
  std::span<const float> uv1{};
  /// Linear r g b a, which multiply the material's base colour and alpha.
  std::span<const float> colors{};
  Topology topology = Topology::triangles;
};

}  // namespace tessera
