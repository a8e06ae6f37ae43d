// Hierarchical sample warping, after Clarberg and others. It importance-samples a grid that is twice as wide as high,
// and keeps the stratification of the random numbers.
#pragma once

#include <tessera/image.h>

#include <span>
#include <vector>

#include "core/plain.h"

namespace tessera {

// A quadtree, level by level and row by row. The root has only an upper row of children. Each node holds the
// probability of its left column, and then those of the upper child within the left and within the right column.
using SampleWarp = std::vector<Xyzw>;

// Returns the index of a level's first node. Level `level` is 2^`level` nodes wide.
constexpr int first_warp_node(int level) { return level == 0 ? 0 : ((1 << (2 * level - 1)) + 1) / 3; }

// `weights` has a row for each row of the grid, whose width must be a power of two.
SampleWarp make_sample_warp(std::span<const float> weights, Size grid);

// Returns the sums over squares of 2 x 2 weights.
std::vector<float> sum_quads(std::span<const float> weights, Size grid);

}  // namespace tessera
