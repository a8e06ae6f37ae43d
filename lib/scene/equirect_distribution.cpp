#include "scene/equirect_distribution.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "core/angle.h"
#include "core/threads.h"

namespace tessera {
namespace {

// Finer cells follow a sun more closely, and take longer to search. A smooth map gets coarser cells, as long as that
// raises the second moment of a sample by less than `max_loss`.
constexpr int min_warp_levels = EquirectDistribution::tile_levels + 1, max_warp_levels = 10;
constexpr double max_loss = 1.01;

// A cell's power includes every texel that bilinear filtering can read inside the cell.
std::vector<float> cell_powers(const EquirectMap& equirect, Size cells) {
  const Size size = equirect.size();
  const auto first = [](std::size_t cell, int texels, int count) {
    return static_cast<int>(cell * texels / count) - 1;
  };
  std::vector<float> powers(static_cast<std::size_t>(cells.width) * cells.height);
  parallel_for(cells.height, [&](std::size_t row) {
    const double step = pi_float / static_cast<float>(cells.height);
    const double solid_angle = step * step * std::sin((static_cast<double>(row) + 0.5) * step);
    for (int column = 0; column < cells.width; ++column) {
      double sum = 0, count = 0;
      for (int y = first(row, size.height, cells.height); y <= first(row + 1, size.height, cells.height) + 1; ++y) {
        for (int x = first(column, size.width, cells.width); x <= first(column + 1, size.width, cells.width) + 1;
             ++x, ++count)
          sum += brightness(equirect.texel(x, y));
      }
      powers[row * cells.width + column] = static_cast<float>(sum / count * solid_angle);
    }
  });
  return powers;
}

// Returns each cell's share of the square of 2^`bits` cells on a side that holds it. `sums` has those squares.
std::vector<float> shares_of(std::vector<float> powers, Size cells, const std::vector<float>& sums, int bits) {
  for (int y = 0; y < cells.height; ++y) {
    for (int x = 0; x < cells.width; ++x) {
      float& power = powers[y * cells.width + x];
      if (power > 0) power /= sums[(y >> bits) * (cells.width >> bits) + (x >> bits)];
    }
  }
  return powers;
}

// Returns the factor by which the second moment of a sample grows if each 2 x 2 cells become one.
double loss_of_merging(const std::vector<float>& powers, Size cells, const std::vector<float>& sums) {
  const std::vector<float> shares = shares_of(powers, cells, sums, 1);
  const double total = std::accumulate(powers.begin(), powers.end(), 0.0);
  return total > 0 ? 4 * std::inner_product(powers.begin(), powers.end(), shares.begin(), 0.0) / total : 1;
}

}  // namespace

EquirectDistribution::EquirectDistribution(const EquirectMap& equirect)
    : levels(std::clamp<int>(std::bit_width(static_cast<unsigned>(equirect.size().width)) - 1, min_warp_levels + 1,
                             max_warp_levels)) {
  std::vector<float> powers = cell_powers(equirect, cells());
  for (double loss = 1; levels > min_warp_levels; --levels) {
    std::vector<float> sums = sum_quads(powers, cells());
    loss *= loss_of_merging(powers, cells(), sums);
    if (loss > max_loss) break;
    powers = std::move(sums);
  }
  warp = make_sample_warp(powers, cells());
  tile_powers = powers;
  for (Size grid = cells(); grid != tiles; grid = {grid.width / 2, grid.height / 2})
    tile_powers = sum_quads(tile_powers, grid);
  pmfs_in_tile = shares_of(std::move(powers), cells(), tile_powers, levels - tile_levels);
}

}  // namespace tessera
