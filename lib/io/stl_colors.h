// The colours of a binary STL file, which two conventions store in each facet's 16-bit attribute word.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/buffer.h"

namespace tessera {

struct StlColors {
  Buffer<float> palette;               // linear r g b
  std::vector<std::uint32_t> indices;  // one for each facet, or none if the file has no colours
};

// `header` is the file's first 80 bytes.
StlColors read_stl_colors(std::string_view header, std::span<const std::uint16_t> words);

}  // namespace tessera
