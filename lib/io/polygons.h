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
#include "core/interrupt.h"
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

  [[nodiscard]] Vec3 position(int index) const { return Vec3(&positions[std::size_t{3} * index]); }

  Buffer<double> positions;  // x y z
  Buffer<float> colors;      // r g b; negative for a position without a colour
  Buffer<float> uvs;         // v points down
  Buffer<float> normals;
  Vec3 origin = Vec3::Zero();
};

// Converts a file's sRGB colours to linear, and a negative value to 1. The largest value decides whether white is 1,
// 255 or 65535.
void decode_colors(std::span<float> colors, bool integer_type);

// Consecutive polygons. `sizes` gives the number of corners of each.
struct Polygons {
  [[nodiscard]] bool are_triangles() const {
    return std::ranges::all_of(sizes, [](std::uint32_t size) { return size == 3; });
  }

  void for_each(auto&& visit) const {
    constexpr std::uint32_t large_polygon = 16;  // from this size, the cost of a check does not matter
    for (std::size_t i = 0, start = 0; i < sizes.size(); start += sizes[i++]) {
      sizes[i] < large_polygon ? check_interrupt(i) : check_interrupt();
      visit(corners.subspan(start, sizes[i]));
    }
  }

  std::span<const Corner> corners{};
  std::span<const std::uint32_t> sizes{};
};

// Builds an indexed mesh in parallel, with one vertex per distinct corner and positions relative to `arrays.origin`.
// Lines and points are passed as degenerate triangles, as `MeshData` stores them. If `triangle_colors` is not empty, it
// gives each triangle's index in `arrays.colors`, which otherwise has a colour for each position.
std::shared_ptr<const MeshData> build_mesh(std::span<const Corner> triangles, const VertexArrays& arrays,
                                           Topology topology, std::span<const std::uint32_t> triangle_colors = {});

// Builds a point cloud from all positions. Normals and UVs are included if there is exactly one per position.
std::shared_ptr<const MeshData> build_point_cloud(const VertexArrays& arrays);

constexpr float fallback_grey = 0.7f;

// The material of a surface that has none in its file. It is white if vertex colours or a texture supply the colour.
inline Material fallback_material(bool colored) {
  const float grey = colored ? 1 : fallback_grey;
  return {.base_color = {grey, grey, grey}, .roughness = 0.6f, .double_sided = true};
}

// Converts an untrusted double to float. A value outside the range of float becomes NaN.
inline float narrow(double value) {
  return std::abs(value) < 3e38 ? static_cast<float>(value) : std::numeric_limits<float>::quiet_NaN();
}

}  // namespace tessera
