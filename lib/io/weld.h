// Vertex welding: converts a triangle soup to an indexed mesh.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace tessera {

struct Welded {
  std::vector<float> positions;        // x y z, in order of first occurrence
  std::vector<std::uint32_t> indices;  // one per input corner
};

// Merges the corners whose x, y and z are bitwise equal into one vertex. It runs in parallel.
Welded weld(std::span<const float> corners);

}  // namespace tessera
