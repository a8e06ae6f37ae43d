// Downsamples one mip level to the next, with a box filter in linear colour space.
#pragma once

#include <array>
#include <cstdint>

#include "scene/mipmap.h"

namespace tessera {

// The texels of a row or column that one texel of the next level covers, weighted by their overlap with it.
struct BoxFilterTaps {
  BoxFilterTaps(int size, int index);

  int first, count;
  std::array<float, 3> weights{1};
};

// Computes one row of the next level. `rows` holds the `down.count` source rows, each of `width` texels.
void downsample_row(const std::array<const std::uint32_t*, 3>& rows, const BoxFilterTaps& down, int width,
                    TexelFormat format, std::uint32_t* result);

}  // namespace tessera
