#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <random>
#include <vector>

#include "core/interrupt.h"

namespace tessera {

// Returns, for each index below `count`, the first index whose key has the same bits. It is the core of welding
// vertices. `key(index)` returns an array of 32-bit values.
std::vector<std::uint32_t> first_duplicates(std::size_t count, const auto& key) {
  // A file cannot be made to collide under a seed that it does not know. The result does not depend on the seed.
  static const std::uint64_t seed = std::random_device()();
  constexpr std::uint32_t unused = ~std::uint32_t{0};
  std::vector<std::uint32_t> table(std::bit_ceil(2 * count), unused), first(count);
  const auto bits_of_key = [&](std::uint32_t i) {
    return std::bit_cast<std::array<std::uint32_t, sizeof(key(i)) / sizeof(std::uint32_t)>>(key(i));
  };
  for (std::uint32_t i = 0; i < count; ++i) {
    check_interrupt(i);
    const auto own = bits_of_key(i);
    std::uint64_t hash = seed;
    for (const auto word : own) hash = std::rotl((hash ^ word) * 0x9e3779b97f4a7c15, 32);
    std::size_t slot = hash & (table.size() - 1);
    while (table[slot] != unused && bits_of_key(table[slot]) != own) slot = (slot + 1) & (table.size() - 1);
    if (table[slot] == unused) table[slot] = i;
    first[i] = table[slot];
  }
  return first;
}

}  // namespace tessera
