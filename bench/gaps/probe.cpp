#include "probe.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "core/buffer.h"
#include "core/stopwatch.h"

namespace tessera::gaps {
namespace {

// The compiler must make each access to one, and whole.
using Cell = std::uint32_t __attribute__((vector_size(access_bytes)));

constexpr std::uint32_t min_cells = (4 << 10) / access_bytes, max_cells = (256 << 20) / access_bytes;
constexpr std::uint32_t accesses_per_lap = 1 << 20;
constexpr int laps = 7;  // the quickest counts

constexpr std::uint32_t run = 256 / access_bytes, window = 1024 / access_bytes;
constexpr std::uint32_t row = 4096 / access_bytes + 5;  // odd, so that every cell is met, and every set of a cache

// Random enough to defeat prefetching, and cheap beside a miss.
std::uint32_t scramble(std::uint32_t number) {
  const std::uint64_t spread = number * std::uint64_t{0x9e3779b97f4a7c15};
  return static_cast<std::uint32_t>((spread ^ spread >> 29) * 0xbf58476d1ce4e5b9 >> 32);
}

template <Direction Way>
void touch(volatile Cell& cell) {
  if constexpr (Way == Direction::read) {
    [[maybe_unused]] const Cell value = cell;
  } else {
    cell = Cell{1, 2, 3, 4};
  }
}

// Makes the accesses from number `begin` on, in a working set of `mask` + 1 cells.
template <Direction Way>
void walk(Pattern pattern, Cell* cells, std::uint32_t mask, std::uint32_t begin) {
  std::array<std::uint32_t, window> indices;
  for (std::uint32_t i = 0; i < window; ++i) indices[i] = scramble(begin + i) % window;

  for (std::uint32_t first = begin; first < begin + accesses_per_lap; first += window) {
    switch (pattern) {
      case Pattern::sequential:
      case Pattern::blocked:
        for (std::uint32_t at = first; at < first + window; at += run) {
          Cell* start = cells + ((pattern == Pattern::blocked ? scramble(at) * run : at) & mask);
          for (std::uint32_t i = 0; i < run; ++i) touch<Way>(start[i]);
        }
        break;
      case Pattern::gathered:
        for (Cell* start = cells + (scramble(first) * window & mask); const std::uint32_t i : indices)
          touch<Way>(start[i]);
        break;
      case Pattern::strided:
        for (std::uint32_t i = 0; i < window; ++i) touch<Way>(cells[(first + i) * row & mask]);
        break;
      case Pattern::random:
        for (std::uint32_t i = 0; i < window; ++i) touch<Way>(cells[scramble(first + i) & mask]);
    }
  }
}

}  // namespace

std::vector<Reading> probe(Direction direction, Pattern pattern) {
  Buffer<Cell> cells(max_cells);  // as the renderer's own memory is allocated
  std::fill_n(cells.data(), max_cells, Cell{});
  const auto one_lap = direction == Direction::read ? walk<Direction::read> : walk<Direction::write>;
  std::vector<Reading> readings;
  for (std::uint32_t count = min_cells; count <= max_cells; count *= 2) {
    // Each lap goes on from the last, so that in a large set it does not find what that has left.
    double ms = std::numeric_limits<double>::infinity();
    for (std::uint32_t lap = 0; lap < laps; ++lap) {
      Stopwatch watch;
      one_lap(pattern, cells.data(), count - 1, lap * accesses_per_lap);
      ms = std::min(ms, watch.lap());
    }
    readings.push_back({static_cast<double>(count) * access_bytes, ms * 1e6 / accesses_per_lap});
  }
  return readings;
}

}  // namespace tessera::gaps
