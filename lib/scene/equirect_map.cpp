#include "scene/equirect_map.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>

#include "core/angle.h"
#include "core/threads.h"

namespace tessera {
namespace {

// Writes the normalized CDF of `weights`, which is uniform if they are all 0. Returns their sum.
double write_cdf(std::span<const double> weights, float* cdf) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); sum += weights[i++])
    cdf[i] = static_cast<float>(total > 0 ? sum / total : static_cast<double>(i) / static_cast<double>(weights.size()));
  cdf[weights.size()] = 1;
  return total;
}

}  // namespace

EquirectMap::EquirectMap(Size size, const std::function<Xyz(int x, int y)>& source) : size_(size) {
  pyramid_.resize({&size, 1});
  constexpr std::size_t rows_per_task = 16;
  const auto sanitize = [](float value) { return value > 0 ? std::min(value, 1e12f) : 0; };
  parallel_for(size.height + 2, rows_per_task, [&](std::size_t begin, std::size_t end) {
    for (int y = static_cast<int>(begin) - 1; y < static_cast<int>(end) - 1; ++y) {
      Xyzw* row = &pyramid_.texel(0, 0, y);
      for (int x = 0; x < size.width; ++x) {
        const Xyz color = source(x, std::clamp(y, 0, size.height - 1));
        row[x] = {sanitize(color[0]), sanitize(color[1]), sanitize(color[2]), 0};
      }
      row[-1] = row[size.width - 1];
      row[size.width] = row[0];
    }
  });
}

float EquirectMap::solid_angle(int y) const {
  const float step = pi_float / static_cast<float>(size_.height);
  return 4 * pi_float / static_cast<float>(size_.width) * std::sin((static_cast<float>(y) + 0.5f) * step) *
         std::sin(step / 2);
}

Xyz EquirectMap::direction(Size size, float x, float y) {
  const float phi = pi_float * (2 * x / static_cast<float>(size.width) - 1),
              theta = pi_float * y / static_cast<float>(size.height);
  return {std::sin(theta) * std::cos(phi), std::cos(theta), std::sin(theta) * std::sin(phi)};
}

EquirectDistribution::EquirectDistribution(const EquirectMap& equirect) {
  const Size size = equirect.size();
  // Finer cells follow a sun more closely, and take longer to search.
  const auto fitted = [](int side, int max_side) {
    return std::clamp(static_cast<int>(std::bit_floor(static_cast<unsigned>(side))), 32, max_side);
  };
  cells = {fitted(size.width, 1024), fitted(size.height, 512)};
  marginal_cdf.resize(cells.height + 1);
  conditional_cdfs.resize(static_cast<std::size_t>(cells.height) * (cells.width + 1));

  std::vector<double> row_weights(cells.height);
  parallel_for(cells.height, [&](std::size_t row) {
    // A cell's weight includes every texel that bilinear filtering can read inside the cell.
    const auto first = [](std::size_t cell, int texels, int count) {
      return static_cast<int>(cell * texels / count) - 1;
    };
    std::vector<double> weights(cells.width);
    for (std::size_t column = 0; column < weights.size(); ++column) {
      int count = 0;
      for (int y = first(row, size.height, cells.height); y <= first(row + 1, size.height, cells.height) + 1; ++y) {
        for (int x = first(column, size.width, cells.width); x <= first(column + 1, size.width, cells.width) + 1;
             ++x, ++count)
          weights[column] += brightness(equirect.texel(x, y));
      }
      weights[column] /= count;
    }
    row_weights[row] = write_cdf(weights, &conditional_cdfs[row * (cells.width + 1)]) *
                       std::sin(pi_float * (static_cast<double>(row) + 0.5) / cells.height);
  });
  write_cdf(row_weights, marginal_cdf.data());
}

}  // namespace tessera
