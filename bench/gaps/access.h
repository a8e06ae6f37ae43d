// The memory access patterns that the cost model distinguishes.
#pragma once

#include <array>
#include <string>

namespace tessera::gaps {

// The size of one access: four floats of a vertex, or two texels.
constexpr int access_bytes = 16;

enum class Pattern {
  sequential,  // consecutive addresses
  blocked,     // runs of 256 bytes at random addresses, like the rows of a tile
  gathered,    // indexed, with each 64 indices within 1 KiB, like reads of texels and vertices
  strided,     // down the columns of a table with rows of about 4 KiB
  random
};
constexpr std::array patterns{Pattern::sequential, Pattern::blocked, Pattern::gathered, Pattern::strided,
                              Pattern::random};

enum class Direction { read, write };
constexpr std::array directions{Direction::read, Direction::write};

inline std::string name_of(Pattern pattern) {
  return std::array{"sequential", "blocked", "gathered", "strided", "random"}[static_cast<int>(pattern)];
}
inline std::string name_of(Direction direction) { return direction == Direction::read ? "read" : "write"; }

// The accesses of one direction and pattern to one data structure.
struct Stream {
  std::string name;
  Direction direction;
  Pattern pattern;
  double bytes;        // the total that is transferred
  double working_set;  // the reuse distance: the bytes that pass through the caches between two uses of the same data
};

}  // namespace tessera::gaps
