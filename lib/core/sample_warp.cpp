#include "core/sample_warp.h"

#include <algorithm>
#include <array>
#include <bit>

namespace tessera {
namespace {

// Calls `visit` with the index of each square of 2 x 2 weights, and with its left and its right column.
void for_each_quad(std::span<const float> weights, Size grid, const auto& visit) {
  const auto column = [&](int x, int y) {
    return Xy{weights[y * grid.width + x], y + 1 < grid.height ? weights[(y + 1) * grid.width + x] : 0};
  };
  for (int y = 0, index = 0; y < grid.height; y += 2) {
    for (int x = 0; x < grid.width; x += 2) visit(index++, column(x, y), column(x + 1, y));
  }
}

float share(float part, float rest) { return part > 0 ? part / (part + rest) : 0; }

}  // namespace

std::vector<float> sum_quads(std::span<const float> weights, Size grid) {
  std::vector<float> sums;
  for_each_quad(weights, grid,
                [&](int /*index*/, Xy left, Xy right) { sums.push_back(left[0] + left[1] + right[0] + right[1]); });
  return sums;
}

SampleWarp make_sample_warp(std::span<const float> weights, Size grid) {
  const int levels = std::countr_zero(static_cast<unsigned>(grid.width));
  SampleWarp nodes(first_warp_node(levels));
  std::vector<float> sums;
  for (int level = levels - 1; level >= 0; --level, grid = {grid.width / 2, grid.height / 2}) {
    for_each_quad(weights, grid, [&](int index, Xy left, Xy right) {
      nodes[first_warp_node(level) + index] = {share(left[0] + left[1], right[0] + right[1]), share(left[0], left[1]),
                                               share(right[0], right[1]), 0};
    });
    weights = sums = sum_quads(weights, grid);
  }
  return nodes;
}

}  // namespace tessera
