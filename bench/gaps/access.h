// The ways in which a routine can go through memory.
#pragma once

#include <array>
#include <string>

namespace tessera::gaps {

// What one access moves: a quad of a vertex, or two texels.
constexpr int access_bytes = 16;

enum class Pattern {
  sequential,  // each follows the last
  blocked,     // runs of 256 bytes at random places, as the rows of a tile
  gathered,    // from a list of indices, 64 of which stay within 1 KiB, as texels and vertices are read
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

// Accesses of one kind to one body of data.
struct Stream {
  std::string name;
  Direction direction;
  Pattern pattern;
  double bytes;        // that are moved
  double working_set;  // the bytes that pass through the caches before the same ones are needed again
};

}  // namespace tessera::gaps
