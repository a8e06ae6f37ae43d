#pragma once

#include <cstddef>

namespace tessera {

// Asks for memory that will be read soon. It need not exist.
[[gnu::always_inline]] inline void prefetch(const void* first, std::size_t bytes) {
  constexpr std::size_t line = 64;
  for (std::size_t at = 0; at < bytes; at += line) __builtin_prefetch(static_cast<const char*>(first) + at);
}

}  // namespace tessera
