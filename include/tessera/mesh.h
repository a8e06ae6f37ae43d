#pragma once

#include <cstdint>
#include <span>

namespace tessera {

/// Triangles, as flat arrays that the scene copies. Only `positions` is required; any other array of vertices is
/// empty or has a value for each vertex. A triangle with a position that is not finite is not drawn.
struct Mesh {
  /// x y z, in the mesh's own space.
  std::span<const float> positions{};
  /// Three vertices for each triangle, counter-clockwise seen from its front. If empty, every three positions are one.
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
};

}  // namespace tessera
