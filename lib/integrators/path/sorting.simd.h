// Sorts paths and rays, so that the lanes of a vector are coherent.
#pragma once

#include <numeric>

#include "core/math.simd.h"
#include "integrators/path/states.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE void append(Mask chosen, Int paths, Int keys, PathList& list) {
  const Compactor compact(chosen);
  compact(paths, &list.paths[list.count]);
  compact(keys, &list.keys[list.count]);
  list.count += count(chosen);
}

constexpr unsigned sort_buckets = 128;

// A counting sort. It writes a value for each of the list's entries in the order of their keys.
TESSERA_INLINE void sort_by_key(const PathList& list, PerPath<int>& order, const auto& value_of) {
  std::array<int, sort_buckets + 1> starts{};
  for (int i = 0; i < list.count; ++i) ++starts[list.keys[i] % sort_buckets + 1];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (int i = 0; i < list.count; ++i) order[starts[list.keys[i] % sort_buckets]++] = value_of(i);
}

// Returns the octant of a direction, and then a place on a Z curve through the octant's triangle.
TESSERA_INLINE Int direction_key(const Float3& direction) {
  const Float scale = 3.999f / (abs(direction.x) + abs(direction.y) + abs(direction.z) + 1e-20f);
  const Int u = truncate(saturate(abs(direction.x)) * scale), v = truncate(saturate(abs(direction.z)) * scale);
  return ((direction.x < 0.0f) & Int(64)) | ((direction.y < 0.0f) & Int(32)) | ((direction.z < 0.0f) & Int(16)) |
         (u & 2) << 2 | (v & 2) << 1 | (u & 1) << 1 | (v & 1);
}

TESSERA_SIMD_END
