// A frame's depth at the resolution at which occlusion is judged.
#pragma once

#include <tessera/image.h>

#include <algorithm>
#include <limits>
#include <vector>

#include "core/tile.h"
#include "cull/nbuffer.h"

namespace tessera {

// Smaller patches cull more along silhouettes, and cost more to warp.
constexpr int hiz_texel_size = 8, hiz_texels_per_tile = tile_size / hiz_texel_size;

// The nearness of a patch through which anything may show.
constexpr float no_occluder = -std::numeric_limits<float>::infinity();

// The patches that a rectangle of pixels touches, once it has grown by `slack` pixels.
inline Rect hiz_texels_under(const Rect& pixels, int slack, Size frame) {
  return {std::max(pixels.left - slack, 0) / hiz_texel_size, std::max(pixels.top - slack, 0) / hiz_texel_size,
          std::min(pixels.right + slack, frame.width - 1) / hiz_texel_size,
          std::min(pixels.bottom + slack, frame.height - 1) / hiz_texel_size};
}

// The farthest sample of each patch of a frame, row by row.
struct HiZBuffer {
  void resize(Size frame) {
    size = {divide_up(frame.width, hiz_texel_size), divide_up(frame.height, hiz_texel_size)};
    reversed_z.resize(area() + max_lanes);
    instance.resize(area() + max_lanes);
  }
  [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(size.width) * size.height; }
  [[nodiscard]] std::span<const float> values() const { return std::span(reversed_z).first(area()); }

  Size size;
  std::vector<float> reversed_z;  // a vector more can be read
  std::vector<int> instance;      // one that the patch shows
};

}  // namespace tessera
