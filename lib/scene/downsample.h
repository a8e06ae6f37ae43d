// Making the rows of a mip level from those of the level above, with a box filter in linear light.
#pragma once

#include <array>
#include <cstdint>

#include "scene/mipmap.h"

namespace tessera {

// The texels of a row or column that lie under one texel of the next level, weighted by their overlap with it.
struct BoxFilterTaps {
  BoxFilterTaps(int size, int index);

  int first, count;
  std::array<float, 3> weights{1};
};

// `rows` are the `down.count` rows above, each of `width` texels.
void downsample_row(const std::array<const std::uint32_t*, 3>& rows, const BoxFilterTaps& down, int width,
                    TexelFormat format, std::uint32_t* result);

}  // namespace tessera
