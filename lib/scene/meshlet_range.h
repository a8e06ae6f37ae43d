#pragma once

#include <array>
#include <cstdint>

namespace tessera {

// A subset of 64 consecutive meshlets of one instance. A shorter range would balance the threads better, but would
// leave more packets half empty.
struct MeshletRange {
  static constexpr int length = 64, group_size = 16, groups = length / group_size;

  int instance;                              // An index into the `DrawTable`.
  int first;                                 // The first meshlet, a multiple of `length`.
  std::array<std::uint16_t, groups> chosen;  // A bit for each meshlet.
};

}  // namespace tessera
