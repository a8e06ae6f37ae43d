#include "probe.h"

#include <algorithm>
#include <cstdint>
#include <limits>

#include "core/buffer.h"
#include "core/stopwatch.h"

namespace tessera::gaps {
namespace {

// A vector type, so that the compiler makes each volatile access as one load or store.
using Element = std::uint32_t __attribute__((vector_size(access_bytes)));

constexpr std::uint32_t min_elements = (4 << 10) / access_bytes, max_elements = (256 << 20) / access_bytes;
constexpr std::uint32_t accesses_per_repetition = 1 << 20;
constexpr int repetitions = 7;  // the fastest one counts

constexpr std::uint32_t run = 256 / access_bytes, window = 1024 / access_bytes;
constexpr std::uint32_t row = 4096 / access_bytes + 5;  // odd, so that every element and cache set is visited

// This hash is random enough to defeat the prefetcher, and cheap compared with a cache miss.
std::uint32_t hash_index(std::uint32_t number) {
  const std::uint64_t product = number * std::uint64_t{0x9e3779b97f4a7c15};
  return static_cast<std::uint32_t>((product ^ product >> 29) * 0xbf58476d1ce4e5b9 >> 32);
}

template <Direction Way>
void touch(volatile Element& element) {
  if constexpr (Way == Direction::read) {
    [[maybe_unused]] const Element value = element;
  } else {
    element = Element{1, 2, 3, 4};
  }
}

// Makes one repetition's accesses, from number `begin` on, in a working set of `mask` + 1 elements.
template <Direction Way>
void walk(Pattern pattern, Element* elements, std::uint32_t mask, std::uint32_t begin) {
  std::array<std::uint32_t, window> indices;
  for (std::uint32_t i = 0; i < window; ++i) indices[i] = hash_index(begin + i) % window;

  for (std::uint32_t first = begin; first < begin + accesses_per_repetition; first += window) {
    switch (pattern) {
      case Pattern::sequential:
      case Pattern::blocked:
        for (std::uint32_t at = first; at < first + window; at += run) {
          Element* start = elements + ((pattern == Pattern::blocked ? hash_index(at) * run : at) & mask);
          for (std::uint32_t i = 0; i < run; ++i) touch<Way>(start[i]);
        }
        break;
      case Pattern::gathered:
        for (Element* start = elements + (hash_index(first) * window & mask); const std::uint32_t i : indices)
          touch<Way>(start[i]);
        break;
      case Pattern::strided:
        for (std::uint32_t i = 0; i < window; ++i) touch<Way>(elements[(first + i) * row & mask]);
        break;
      case Pattern::random:
        for (std::uint32_t i = 0; i < window; ++i) touch<Way>(elements[hash_index(first + i) & mask]);
    }
  }
}

}  // namespace

std::vector<Measurement> probe(Direction direction, Pattern pattern) {
  Buffer<Element> elements(max_elements);  // allocated like the renderer's own memory
  std::fill_n(elements.data(), max_elements, Element{});
  const auto run_once = direction == Direction::read ? walk<Direction::read> : walk<Direction::write>;
  std::vector<Measurement> measurements;
  for (std::uint32_t count = min_elements; count <= max_elements; count *= 2) {
    // Each repetition continues where the last one ended, so that in a large working set it finds nothing cached.
    double ms = std::numeric_limits<double>::infinity();
    for (std::uint32_t repetition = 0; repetition < repetitions; ++repetition) {
      Stopwatch watch;
      run_once(pattern, elements.data(), count - 1, repetition * accesses_per_repetition);
      ms = std::min(ms, watch.lap());
    }
    measurements.push_back({static_cast<double>(count) * access_bytes, ms * 1e6 / accesses_per_repetition});
  }
  return measurements;
}

}  // namespace tessera::gaps
