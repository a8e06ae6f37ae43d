#include "shade/light/environment_sampling.simd.h"

#include "scene/equirect_distribution.h"
#include "shade/light/environment_light.simd.h"

TESSERA_SIMD_BEGIN
namespace {

TESSERA_INLINE Float pdf_within_tile(const EquirectDistribution& distribution, Int column, Int row, Float v) {
  const auto [width, height] = distribution.cells();
  return gather(distribution.pmfs_in_tile.data(), row * width + column) *
         (static_cast<float>(width * height) / (2 * pi * pi)) / max(sin_turns(0.5f * v), 1e-6f);
}

}  // namespace

LightSample sample_environment(const EnvironmentLight& environment, WarpedPoint tile, const ShadowOrigins& origins,
                               Mask active) {
  const EquirectDistribution& distribution = *environment.distribution;
  const auto [width, height] = distribution.cells();
  WarpedPoint& cell = tile;
  cell.descend(distribution.warp.data(), 0, distribution.levels);
  const Float2 uv{(to_float(cell.column) + cell.within.x) * (1 / static_cast<float>(width)),
                  (to_float(cell.row) + cell.within.y) * (1 / static_cast<float>(height))};
  const Float3 to_light = equirect_direction(environment, uv);
  const Float pdf = pdf_within_tile(distribution, cell.column, cell.row, uv.y);
  return {unbounded_rays(origins.towards(to_light), to_light, active & (pdf > 0.0f)), to_light,
          environment_radiance(environment, uv) * (1.0f / pdf), pdf};
}

EnvironmentPdf environment_pdf(const EnvironmentLight& environment, const Float2& uv) {
  const EquirectDistribution& distribution = *environment.distribution;
  const auto [width, height] = distribution.cells();
  const Int column = min(truncate(saturate(uv.x) * static_cast<float>(width)), width - 1),
            row = min(truncate(saturate(uv.y) * static_cast<float>(height)), height - 1);
  const int bits = distribution.levels - EquirectDistribution::tile_levels;
  return {(row >> bits << EquirectDistribution::tile_levels) + (column >> bits),
          pdf_within_tile(distribution, column, row, uv.y)};
}

TESSERA_SIMD_END
