#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tessera {

struct Welded {
  std::vector<float> positions;        // x y z, in the order in which they first come
  std::vector<std::uint32_t> indices;  // for each corner
};

// Makes one vertex of all the corners whose x, y and z have the same bits. It runs in parallel.
Welded weld(std::span<const float> corners);

}  // namespace tessera
