#include "post/bloom.h"

#include <algorithm>
#include <array>

#include "core/batch.h"

namespace tessera {

// Bloom is a bright pass followed by a cascade of disc blurs. Each stage blurs the result of the previous stage, and
// the weighted sum of the stages is a bright core in a wide halo.
void add_bloom(const Bloom& bloom, float exposure, SummedArea& table, AccumulationBuffer& accumulation) {
  struct Stage {
    float radius, weight;
  };
  constexpr std::array<Stage, 5> stages{{{0.04f, 0}, {0.06f, 0.25f}, {0.13f, 0.25f}, {0.28f, 0.25f}, {0.55f, 0.25f}}};
  const int width = accumulation.size().width;
  const float threshold = bloom.threshold / exposure;

  for (int c = 0; c < 3; ++c) {
    table.build(accumulation.size(), [&](int y, float* values) {
      const std::array rgb{accumulation.row(accum::radiance, y), accumulation.row(accum::radiance + 1, y),
                           accumulation.row(accum::radiance + 2, y)};
      for (int x = 0; x < width; ++x) {
        const float brightest = std::max(std::max(rgb[0][x], rgb[1][x]), std::max(rgb[2][x], 1e-30f));
        values[x] = rgb[c][x] * std::max(1 - threshold / brightest, 0.0f);
      }
      std::fill_n(accumulation.row(accum::bloom + c, y), width, 0);
    });
    for (const Stage& stage : stages) {
      if (&stage != stages.data())
        table.build(accumulation.size(),
                    [&](int y, float* values) { std::copy_n(accumulation.row(accum::depth, y), width, values); });
      const Stencil disc = Stencil::disc(stage.radius * bloom.radius * static_cast<float>(accumulation.size().height));
      const float to_mean = 1 / disc.area(), weight = stage.weight * std::min(bloom.strength, max_radiance);
      table.query(disc, [&](int y, const float* sums) {
        float *blurred = accumulation.row(accum::depth, y), *halo = accumulation.row(accum::bloom + c, y);
        for (int x = 0; x < width; ++x) {
          blurred[x] = std::max(sums[x] * to_mean, 0.0f);
          halo[x] += blurred[x] * weight;
        }
      });
    }
  }
}

}  // namespace tessera
