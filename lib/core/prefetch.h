#pragma once

#include <cstddef>

namespace tessera {

constexpr std::size_t cache_line = 64;

// Prefetches a range of memory into the cache. The addresses need not be valid.
[[gnu::always_inline]] inline void prefetch(const void* first, std::size_t bytes) {
  for (std::size_t at = 0; at < bytes; at += cache_line) __builtin_prefetch(static_cast<const char*>(first) + at);
}

}  // namespace tessera
