#include "passes/background.simd.h"

#include "core/tile.simd.h"
#include "integrators/shadow_catcher.simd.h"
#include "post/tone_mapping.simd.h"
#include "shade/light/environment_light.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Returns the shadow of the environment and of the lights that have a size, at the centres of the pixels. A pixel that
// shows the ground only in a narrow gap has no neighbours to share rays with, and traces its own.
Float soft_shadow_at(const RenderContext& context, Reconstruction& reconstruction, int block, int at,
                     GroundPoints centers) {
  constexpr int own_rays = 128;
  if (!context.snapshot.background.has_ground_signal() || none(centers.active)) return 0.0f;
  const Reconstruction::Values filtered = reconstruction.on_ground(block, at);
  centers.active &= ~filtered.found;
  if (none(centers.active)) return filtered.first.x;
  const int directions = context.snapshot.background.ground->max_rays();
  const auto [traced, blocked] = trace_soft_ground_shadow(context, centers, {0, divide_up(directions, own_rays)});
  return select(centers.active, blocked / traced, filtered.first.x);
}

// Returns the mean shadow over the samples of each pixel that show no surface. Where the ground shows only through
// glass, all samples count.
Float shadow_in_pixels(const RenderContext& context, const VisibilityBuffer& visibility, int block, int at,
                       const Float2& corners, Float soft_shadow, Mask pixels) {
  const int samples = context.snapshot.view.samples;
  const Mask undrawn = first_lanes(visibility.is_drawn(block) ? 0 : lanes);
  std::array<Mask, max_samples> open;
  Mask covered = pixels;
  for (int s = 0; s < samples; ++s) {
    open[s] =
        pixels &
        (undrawn | (load(&visibility.cell(samples, block, at / pixels_per_cell)[s].instance[at % pixels_per_cell]) ==
                    no_instance));
    covered &= ~open[s];
  }
  Float sum = 0.0f, count = 0.0f;
  for (int s = 0; s < samples; ++s) {
    const Point offset = sample_position(s, samples);
    const Rays rays = camera_rays(context.snapshot.view, corners.x + static_cast<float>(offset.x) / 8,
                                  corners.y + static_cast<float>(offset.y) / 8);
    sum += ground_shadow(context, {*context.snapshot.background.ground, rays, open[s] | covered}, soft_shadow);
    count += select(open[s] | covered, 1.0f, 0.0f);
  }
  return sum / max(count, 1.0f);
}

}  // namespace

void add_background(const RenderContext& context, Reconstruction& reconstruction, const VisibilityBuffer& visibility,
                    int block, accum::Id covered, const FrameOutput& output, BlockSums& sums) {
  const Point corner = child_corner(visibility.corner, block, block_size);
  const Snapshot& snapshot = context.snapshot;
  const auto& [shows_environment, ground, skybox] = snapshot.background;
  const auto timed = context.timer.scope(ground ? &Timings::trace : &Timings::light);
  for (int at = 0; at < block_pixels; at += lanes) {
    const Float showing = 1.0f - load(&sums[covered][at]);
    const Mask open = showing > 0.0f;
    if (none(open)) continue;
    const Int pixels = lane_index() + at;
    const Float2 corners{to_float(pixel_columns(pixels) + corner.x), to_float(pixel_rows(pixels) + corner.y)};
    const Rays rays = camera_rays(snapshot.view, corners.x + 0.5f, corners.y + 0.5f);
    Float shadow = 0.0f;
    if (ground) {
      const Float soft_shadow = soft_shadow_at(context, reconstruction, block, at, {*ground, rays, open});
      shadow = shadow_in_pixels(context, visibility, block, at, corners, soft_shadow, open);
    }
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
