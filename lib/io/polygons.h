// From polygons whose corners index separate arrays, as in OBJ and PLY, to meshes.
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

  // In place of a normal: the mean of the faces that meet at this position and have the same group.
  static constexpr int smoothing_group(int group) { return -2 - group; }

  int position, uv, normal;
};

// Any but the positions may be empty.
struct VertexArrays {
  // Sets the origin, if the positions lie so far from zero that floats would lose their detail.
  void choose_origin();

  // Makes colours linear that are still sRGB, as the file has them. Their greatest value tells whether white is 1, 255
  // or 65535.
  void decode_colors(bool integer_type);

  [[nodiscard]] Vec3 position(int index) const { return Vec3(&positions[std::size_t{3} * index]); }

  Buffer<double> positions;  // x y z
  Buffer<float> colors;      // r g b, for each position; below 0 where it has none
  Buffer<float> uvs;         // v points down
  Buffer<float> normals;
  Vec3 origin = Vec3::Zero();
};

// Appends the corners of triangles that cover a polygon, which may be concave and need not be flat.
// Throws `ArgumentError` for one so tangled that it would take minutes.
void triangulate(std::span<const Corner> polygon, const VertexArrays& arrays, std::vector<Corner>& triangles);

// The same for polygons of these `sizes`, whose corners follow each other.
void triangulate(std::span<const Corner> corners, std::span<const std::uint32_t> sizes, const VertexArrays& arrays,
                 std::vector<Corner>& triangles);

inline bool all_triangles(std::span<const std::uint32_t> sizes) {
  return std::ranges::all_of(sizes, [](std::uint32_t size) { return size == 3; });
}

// With one vertex for each different corner, measured from the arrays' origin. It runs in parallel.
// Lines and points come as triangles, as `MeshData` holds them.
std::shared_ptr<const MeshData> build_mesh(std::span<const Corner> triangles, const VertexArrays& arrays,
                                           Topology topology);

// A point at each position. It has the normals and the coordinates, if there is one for each.
std::shared_ptr<const MeshData> build_point_cloud(const VertexArrays& arrays);

// For a surface that a file gives no material. It is white if something else gives the colour.
inline Material fallback_material(bool colored) {
  const float grey = colored ? 1 : 0.7f;
  return {.base_color = {grey, grey, grey}, .roughness = 0.6f, .double_sided = true};
}

// For numbers from a file, which may lie beyond the range of a float.
inline float narrow(double value) {
  return std::abs(value) < 3e38 ? static_cast<float>(value) : std::numeric_limits<float>::quiet_NaN();
}

}  // namespace tessera
