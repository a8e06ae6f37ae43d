// Converts polygons whose corners index separate attribute arrays, as in OBJ and PLY, to meshes.
#pragma once

#include <tessera/geometry.h>
#include <tessera/material.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/buffer.h"
#include "scene/mesh_data.h"

namespace tessera {

struct Corner {
  static constexpr int absent = -1;

  // Encodes a smoothing group as a `normal` index. The corner's normal is then averaged over the faces of that group
  // that share its position.
  static constexpr int smoothing_group(int group) { return -2 - group; }

  int position, uv, normal;
};

// A file's vertex attributes. Every array but `positions` may be empty.
struct VertexArrays {
  // Moves `origin` to the positions if they lie so far from zero that floats would lose precision.
  void choose_origin();

  // Converts the colours from the file's sRGB to linear. The largest value decides whether white is 1, 255 or 65535.
  void decode_colors(bool integer_type);

  [[nodiscard]] Vec3 position(int index) const { return Vec3(&positions[std::size_t{3} * index]); }

  Buffer<double> positions;  // x y z
  Buffer<float> colors;      // r g b per position; negative for a position without a colour
  Buffer<float> uvs;         // v points down
  Buffer<float> normals;
  Vec3 origin = Vec3::Zero();
};

// Triangulates a polygon, which may be concave or non-planar, and appends the triangles' corners. Throws
// `ArgumentError` for a polygon so complex that triangulating it would take minutes.
void triangulate(std::span<const Corner> polygon, const VertexArrays& arrays, std::vector<Corner>& triangles);

// Triangulates consecutive polygons. `sizes` gives the number of corners of each polygon.
void triangulate(std::span<const Corner> corners, std::span<const std::uint32_t> sizes, const VertexArrays& arrays,
                 std::vector<Corner>& triangles);

inline bool all_triangles(std::span<const std::uint32_t> sizes) {
  return std::ranges::all_of(sizes, [](std::uint32_t size) { return size == 3; });
}

// Builds an indexed mesh in parallel, with one vertex per distinct corner and positions relative to `arrays.origin`.
// Lines and points are passed as degenerate triangles, as `MeshData` stores them.
std::shared_ptr<const MeshData> build_mesh(std::span<const Corner> triangles, const VertexArrays& arrays,
                                           Topology topology);

// Builds a point cloud from all positions. Normals and UVs are included if there is exactly one per position.
std::shared_ptr<const MeshData> build_point_cloud(const VertexArrays& arrays);

// The material of a surface that has none in its file. It is white if vertex colours or a texture supply the colour.
inline Material fallback_material(bool colored) {
  const float grey = colored ? 1 : 0.7f;
  return {.base_color = {grey, grey, grey}, .roughness = 0.6f, .double_sided = true};
}

// Converts an untrusted double to float. A value outside the range of float becomes NaN.
inline float narrow(double value) {
  return std::abs(value) < 3e38 ? static_cast<float>(value) : std::numeric_limits<float>::quiet_NaN();
}

}  // namespace tessera
