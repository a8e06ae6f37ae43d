#pragma once

#include <array>
#include <cstdint>

namespace tessera {

// Some of 64 consecutive clusters of one instance. Fewer would balance the threads better, but leave more packets half
// empty.
struct MeshletRange {
  static constexpr int length = 64, group_size = 16, groups = length / group_size;

  int instance;                              // index into the `DrawTable`
  int first;                                 // a multiple of the length
  std::array<std::uint16_t, groups> chosen;  // a bit for each
};

}  // namespace tessera
