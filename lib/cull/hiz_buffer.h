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
constexpr int patch_size = 8, patches_across_tile = tile_size / patch_size;

// The nearness of a patch through which anything may show.
constexpr float open_patch = -std::numeric_limits<float>::infinity();

// The patches that a rectangle of pixels touches, once it has grown by `slack` pixels.
inline Rect patches_under(const Rect& pixels, int slack, Size frame) {
  return {std::max(pixels.left - slack, 0) / patch_size, std::max(pixels.top - slack, 0) / patch_size,
          std::min(pixels.right + slack, frame.width - 1) / patch_size,
          std::min(pixels.bottom + slack, frame.height - 1) / patch_size};
}

// The farthest sample of each patch of a frame, row by row.
struct DepthGrid {
  void resize(Size frame) {
    size = {divide_up(frame.width, patch_size), divide_up(frame.height, patch_size)};
    nearness.resize(area() + max_lanes);
    instance.resize(area() + max_lanes);
  }
  [[nodiscard]] std::size_t area() const { return static_cast<std::size_t>(size.width) * size.height; }
  [[nodiscard]] std::span<const float> values() const { return std::span(nearness).first(area()); }

  Size size;
  std::vector<float> nearness;  // a vector more can be read
  std::vector<int> instance;    // one that the patch shows
};

}  // namespace tessera
