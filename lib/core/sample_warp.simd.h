#pragma once

#include "core/math.simd.h"
#include "core/sample_warp.h"

TESSERA_SIMD_BEGIN

// Chooses between two cases, and rescales `random` so that it is uniform again. Returns the lanes of the first case.
TESSERA_INLINE Mask choose(Float probability, Float& random) {
  constexpr float below_one = 0x1.fffffep-1f;
  const Mask first = random < probability;
  random = min(select(first, random, random - probability) / select(first, probability, 1.0f - probability), below_one);
  return first;
}

// A point on its way down a `SampleWarp`.
struct WarpedPoint {
  // Descends to the level `end`. `root` is the index in `nodes` of each lane's tree.
  TESSERA_INLINE void descend(const Xyzw* nodes, Int root, int end) {
    for (; level < end; ++level) {
      const Float4 node = gather(nodes, Offsets((root + first_warp_node(level) + (row << level) + column) << 2));
      const Mask left = choose(node.x, within.x), upper = choose(select(left, node.y, node.z), within.y);
      column = (column << 1) + (~left & Int(1));
      row = (row << 1) + (~upper & Int(1));
    }
  }

  Float2 within;  // The position within the node, from 0 to 1. It starts as the random numbers.
  Int column = 0, row = 0;
  int level = 0;
};

TESSERA_SIMD_END
