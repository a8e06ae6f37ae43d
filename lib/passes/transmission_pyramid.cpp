#include "passes/transmission_pyramid.h"

#include <Eigen/Core>
#include <algorithm>
#include <vector>

#include "core/threads.h"

namespace tessera {
namespace {

// Fills one mip level, and a border of one texel that repeats the level's edge.
void fill_level(Pyramid& pyramid, int level, const auto& texel) {
  const Size size = pyramid.size(level);
  parallel_for(size.height + 2, block_size, [&](std::size_t begin, std::size_t end) {
    for (int y = static_cast<int>(begin) - 1; y < static_cast<int>(end) - 1; ++y) {
      Xyzw* row = &pyramid.texel(level, 0, y);
      for (int x = 0; x < size.width; ++x) row[x] = texel(x, std::clamp(y, 0, size.height - 1));
      row[-1] = row[0];
      row[size.width] = row[size.width - 1];
    }
  });
}

}  // namespace

void build_transmission_pyramid(const AccumulationBuffer& accumulation, float exposure, Pyramid& pyramid) {
  std::vector<Size> sizes{accumulation.size()};
  while (sizes.back().height > 2)
    sizes.push_back({divide_up(sizes.back().width, 2), divide_up(sizes.back().height, 2)});
  pyramid.resize(sizes);

  fill_level(pyramid, 0, [&](int x, int y) {
    const auto light = [&](int c) {
      return accumulation.row(accum::radiance + c, y)[x] + accumulation.row(accum::unlit + c, y)[x] / exposure;
    };
    return Xyzw{light(0), light(1), light(2), accumulation.row(accum::alpha, y)[x]};
  });
  for (int level = 1; level < std::ssize(sizes); ++level) {
    // The filter is a tent, since a box filter would make rough glass look blocky.
    constexpr std::array weights{0.125f, 0.375f, 0.375f, 0.125f};
    const Size finer = sizes[level - 1];
    fill_level(pyramid, level, [&](int x, int y) {
      Eigen::Array4f sum = Eigen::Array4f::Zero();
      for (int j = 0; j < 4; ++j) {
        const Xyzw* row = &pyramid.texel(level - 1, 0, std::min(2 * y + j - 1, finer.height));
        for (int i = 0; i < 4; ++i)
          sum += Eigen::Array4f(row[std::min(2 * x + i - 1, finer.width)].data()) * (weights[i] * weights[j]);
      }
      return Xyzw{sum[0], sum[1], sum[2], sum[3]};
    });
  }
}

}  // namespace tessera
