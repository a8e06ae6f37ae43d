#include "passes/background.simd.h"

#include <optional>

#include "core/tile.simd.h"
#include "integrators/shadow_catcher.simd.h"
#include "passes/ground_shadow.simd.h"
#include "post/tone_mapping.simd.h"
#include "shade/light/environment_light.simd.h"

TESSERA_SIMD_BEGIN

void add_background(const RenderContext& context, Reconstruction& reconstruction, const VisibilityBuffer& visibility,
                    int block, accum::Id covered, const FrameOutput& output, BlockSums& sums) {
  const Point corner = child_corner(visibility.corner, block, block_size);
  const Snapshot& snapshot = context.snapshot;
  const auto& [shows_environment, ground, skybox] = snapshot.background;
  const auto timed = context.timer.scope(ground ? &Timings::trace : &Timings::light);
  std::optional<BlockGroundShadow> ground_shadow;
  if (ground) ground_shadow.emplace(context, reconstruction, visibility, block, sums[covered].data());
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float showing = 1.0f - load(&sums[covered][at]);
    const Mask open = showing > 0.0f;
    if (none(open)) continue;
    const Int pixels = lane_index() + at;
    const Int column = pixel_columns(pixels) + corner.x, row = pixel_rows(pixels) + corner.y;
    const Rays rays = camera_rays(snapshot.view, to_float(column) + 0.5f, to_float(row) + 0.5f);
    const Float shadow = ground ? ground_shadow->in_pixels(at, open) * shadow_strength(snapshot, column, row) : 0.0f;
    const Float depth = ground ? distance_to(*ground, rays) : 0.0f;
    store((depth > 0.0f) & (showing > 0.9f), depth, &sums[accum::depth][at]);
    store(load(&sums[accum::alpha][at]) + showing * (shows_environment ? 1.0f : shadow), &sums[accum::alpha][at]);
    if (!shows_environment) continue;

    const EnvironmentLight& environment = snapshot.shown_environment();
    const Float3 light = environment_radiance(environment, equirect_uv(environment, rays.direction)) *
                         select(is_finite(rays.direction.x), 1.0f - shadow, 0.0f);
    store(load(sums, at, accum::radiance) + light * showing, sums, at, accum::radiance);
    store(load(sums, at, accum::tone_mapped) + to_display(light, output) * showing, sums, at, accum::tone_mapped);
    store(load(&sums[accum::lit_coverage][at]) + showing, &sums[accum::lit_coverage][at]);
  }
}

TESSERA_SIMD_END
