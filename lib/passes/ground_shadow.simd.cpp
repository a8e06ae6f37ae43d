#include "passes/ground_shadow.simd.h"

#include <algorithm>

#include "core/tile.simd.h"
#include "passes/primary_rays.simd.h"
#include "shade/light/light_types.simd.h"

TESSERA_SIMD_BEGIN

BlockGroundShadow::BlockGroundShadow(const RenderContext& context, Reconstruction& reconstruction,
                                     const VisibilityBuffer& visibility, int block, const float* covered)
    : context_(context), reconstruction_(reconstruction), visibility_(visibility), block_(block) {
  if (!context.snapshot.background.ground->has_soft_lights) return;
  for (int cell = 0; cell < cells_per_block; ++cell) trace_soft_lights(cell, covered);
}

GroundPoints BlockGroundShadow::points_at(int at, Point position, Mask pixels) const {
  const Point corner = child_corner(visibility_.corner, block_, block_size);
  const Int column = pixel_columns(lane_index() + at) + corner.x, row = pixel_rows(lane_index() + at) + corner.y;
  return {*context_.snapshot.background.ground, rays_through(context_.snapshot.view, column, row, position), pixels};
}

// A light's shadow can be far sharper than the environment's, so it is not filtered. A cell whose probes disagree is in
// the penumbra, and traces all rays. The rays start at the MSAA samples in turn.
void BlockGroundShadow::trace_soft_lights(int cell, const float* covered) {
  constexpr float agreement = 0.01f;
  const int first = cell * pixels_per_cell, end = first + pixels_per_cell, samples = context_.snapshot.view.samples;
  const auto trace = [&](int at, int rays, const auto& on_light) TESSERA_LAMBDA {
    const Mask open = load(covered + at) < 1.0f;
    Float sum = 0.0f;
    for (int k = 0; k < rays && any(open); ++k)
      sum +=
          trace_ground_soft_lights(context_, points_at(at, sample_position(k % samples, samples), open), on_light(k));
    store(sum / static_cast<float>(rays), &soft_lights_[at]);
    return open;
  };

  float lightest = 1, darkest = 0;
  for (int at = first; at < end; at += lanes) {
    const Mask open = trace(at, penumbra_probes, [&](int k) TESSERA_LAMBDA {
      return r2_point((lane_index() + (at - first)) * penumbra_probes + k);
    });
    lightest = std::min(lightest, min_lane(select(open, load(&soft_lights_[at]), 1.0f)));
    darkest = std::max(darkest, max_lane(load(&soft_lights_[at])));
  }
  if (darkest - lightest < agreement) return;
  for (int at = first; at < end; at += lanes)
    trace(at, penumbra_rays, [](int k) TESSERA_LAMBDA { return penumbra_point(k); });
}

// A pixel that shows the ground only in a narrow gap has no neighbours to share rays with, and traces its own.
Float BlockGroundShadow::environment_shadow(int at, Mask pixels) const {
  constexpr int own_rays = 128;
  const SceneBackground& background = context_.snapshot.background;
  if (!background.has_ground_signal()) return 0.0f;
  const Reconstruction::GroundShadow filtered = reconstruction_.on_ground(block_, at);
  if (none(pixels & ~filtered.found)) return filtered.shadow;
  const GroundPoints centers = points_at(at, sample_position(0, 1), pixels & ~filtered.found);
  if (none(centers.active)) return filtered.shadow;
  const int step = divide_up(static_cast<int>(background.ground->environment.size()), own_rays);
  const auto [traced, blocked] = trace_ground_environment(context_, centers, {0, step});
  return select(centers.active, blocked / traced, filtered.shadow);
}

Float BlockGroundShadow::in_pixels(int at, Mask pixels) const {
  const int samples = context_.snapshot.view.samples;
  const CellSamples* cell = visibility_.cell(samples, block_, at / pixels_per_cell);
  const Mask undrawn = first_lanes(visibility_.is_drawn(block_) ? 0 : lanes);
  std::array<Mask, max_samples> open;
  Mask covered = pixels;
  for (int s = 0; s < samples; ++s) {
    open[s] = pixels & (undrawn | (load(&cell[s].instance[at % pixels_per_cell]) == no_instance));
    covered &= ~open[s];
  }
  const SoftShadows soft{environment_shadow(at, pixels), load(&soft_lights_[at])};
  if (context_.snapshot.lighting.lights.empty() && none(soft.environment > 0.0f)) return 0.0f;
  Float sum = 0.0f, count = 0.0f;
  for (int s = 0; s < samples; ++s) {
    sum += ground_shadow(context_, points_at(at, sample_position(s, samples), open[s] | covered), soft);
    count += select(open[s] | covered, 1.0f, 0.0f);
  }
  return sum / max(count, 1.0f);
}

TESSERA_SIMD_END
