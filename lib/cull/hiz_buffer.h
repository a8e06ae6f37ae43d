// The Hi-Z buffer: a frame's conservative depth at the low resolution that occlusion culling uses.
#pragma once

#include <tessera/image.h>

#include <algorithm>
#include <limits>
#include <vector>

#include "core/tile.h"
#include "cull/nbuffer.h"

namespace tessera {

// The side of a Hi-Z texel, in pixels. Smaller texels cull more along silhouettes, and cost more to warp.
constexpr int hiz_texel_size = 8, hiz_texels_per_tile = tile_size / hiz_texel_size;

// The reversed Z of a texel that occludes nothing.
constexpr float no_occluder = -std::numeric_limits<float>::infinity();

// Returns the texels that a rectangle of pixels touches, after the rectangle has grown by `slack` pixels on each side.
inline Rect hiz_texels_under(const Rect& pixels, int slack, Size frame) {
  return {std::max(pixels.left - slack, 0) / hiz_texel_size, std::max(pixels.top - slack, 0) / hiz_texel_size,
          std::min(pixels.right + slack, frame.width - 1) / hiz_texel_size,
          std::min(pixels.bottom + slack, frame.height - 1) / hiz_texel_size};
}

// The farthest sample of each texel, in row-major order. There is only one level: `Occluders` builds an N-buffer from
// it, in place of a mip chain.
struct HiZBuffer {
  void resize(Size frame) {
    size = {divide_up(frame.width, hiz_texel_size), divide_up(frame.height, hiz_texel_size)};
    reversed_z.resize(area() + max_lanes);
    instance.resize(area() + max_lanes);
  }
  [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(size.width) * size.height; }
  [[nodiscard]] std::span<const float> values() const { return std::span(reversed_z).first(area()); }

  Size size;
  std::vector<float> reversed_z;  // Both arrays are padded, so that a vector load may start at any texel.
  std::vector<int> instance;      // One of the instances that are visible in the texel.
};

}  // namespace tessera
