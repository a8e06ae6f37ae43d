#include "integrators/shadow_catcher.simd.h"

#include "core/tile.simd.h"
#include "post/tone_mapping.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/shadow.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// In lengths of their directions. It is not above 0 for a ray that does not come down to it.
TESSERA_INLINE Float distance_to(const ShadowCatcher& ground, const Rays& rays) {
  const Float descent = -dot(rays.direction, broadcast(ground.up));
  return select(descent > 1e-12f, (dot(rays.origin, broadcast(ground.up)) - ground.height) / descent, 0.0f);
}

// The light that some points of the ground would get, and how much of it is blocked.
class GroundLight {
 public:
  TESSERA_INLINE GroundLight(const FrameJob& job, const ShadowCatcher& ground, const Float3& position, Mask active,
                             Stats& stats)
      : job_(job),
        ground_(ground),
        stats_(stats),
        position_(position),
        to_center_(broadcast(ground.center) - position),
        active_(active),
        total_(ground.environment_irradiance),
        blocked_(0.0f) {}

  template <class Light>
  TESSERA_INLINE void add(const Light& light) {
    const auto [to_light, irradiance] = incident_light(light, position_);
    const Float arriving = mean(irradiance) * max(dot(to_light, broadcast(ground_.up)), 0.0f);
    total_ += arriving;
    block(light, to_light, arriving);
  }

  // Most of the ground's rays pass far from the scene, and are not traced.
  template <class Light>
  TESSERA_INLINE void block(const Light& light, const Float3& to_light, Float arriving) {
    const Float3 nearest = to_center_ - to_light * max(dot(to_center_, to_light), 0.0f);
    const Mask traced = active_ & (arriving > 0.0f) & (dot(nearest, nearest) < ground_.radius * ground_.radius);
    if (none(traced)) return;
    stats_.rays += count(traced);
    const Float3 passed = transmittance(job_.traced, shadow_segments(light, position_, traced),
                                        AlphaFilter(blend_cutoff_for::faint, true));
    blocked_ += arriving * (1.0f - mean(passed));
  }

  [[nodiscard]] TESSERA_INLINE Float shadow() const {
    return select(active_ & (blocked_ > 1e-6f * total_), blocked_ / total_, 0.0f);
  }

 private:
  const FrameJob& job_;
  const ShadowCatcher& ground_;
  Stats& stats_;
  Float3 position_, to_center_;
  Mask active_;
  Float total_, blocked_;
};

}  // namespace

Float ground_shadow(const FrameJob& job, const Rays& rays, Mask active, EnvironmentStratum share, Stats& stats) {
  const ShadowCatcher& ground = *job.snapshot.background.ground;
  const Float distance = distance_to(ground, rays);
  active &= distance > 0.0f;
  if (none(active)) return 0.0f;
  GroundLight irradiance(job, ground, rays.origin + rays.direction * distance, active, stats);
  for (const DirectionalLight& light : job.snapshot.lighting.directional) irradiance.add(light);
  for (const PunctualLight& light : job.snapshot.lighting.punctual) irradiance.add(light);

  for (std::size_t i = share.first; i < ground.environment.size(); i += share.step) {
    const EnvironmentSample& ray = ground.environment[i];
    irradiance.block(DirectionalLight{ray.direction, {}}, broadcast(ray.direction),
                     ray.irradiance * static_cast<float>(share.step));
  }
  return min(irradiance.shadow(), 1.0f);
}

namespace {

// The mean over the samples of some pixels that show no surface; or over all, where only glass lets the ground show.
Float shadow_in_pixels(const FrameJob& job, const VisibilityBuffer& visibility, int block, int at,
                       const Float2& corners, Mask pixels, Stats& stats) {
  const int samples = job.snapshot.view.samples;
  const Mask undrawn = first_lanes((visibility.drawn_blocks >> block & 1) == 0 ? lanes : 0);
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
    const Point place = sample_position(s, samples);
    const Rays rays = camera_rays(job.snapshot.view, corners.x + static_cast<float>(place.x) / 8,
                                  corners.y + static_cast<float>(place.y) / 8);
    sum += ground_shadow(job, rays, open[s] | covered, {static_cast<std::size_t>(s), static_cast<std::size_t>(samples)},
                         stats);
    count += select(open[s] | covered, 1.0f, 0.0f);
  }
  return sum / max(count, 1.0f);
}

}  // namespace

void add_background(const FrameJob& job, const VisibilityBuffer& visibility, int block, BlockSums& sums, Stats& stats) {
  const Point corner = child_corner(visibility.corner, block, block_size);
  const Snapshot& snapshot = job.snapshot;
  const auto& [shows_environment, ground] = snapshot.background;
  for (int at = 0; at < block_pixels; at += lanes) {
    // The picture behind glass already has its backdrop.
    const Float showing = 1.0f - load(&sums[job.behind_glass != nullptr ? accum::coverage : accum::alpha][at]);
    const Mask open = showing > 0.0f;
    if (none(open)) continue;
    const Int pixels = lane_index() + at;
    const Float2 corners{to_float(pixel_columns(pixels) + corner.x), to_float(pixel_rows(pixels) + corner.y)};
    const Rays rays = camera_rays(snapshot.view, corners.x + 0.5f, corners.y + 0.5f);
    const Float shadow = ground ? shadow_in_pixels(job, visibility, block, at, corners, open, stats) : 0.0f;
    const Float depth = ground ? distance_to(*ground, rays) : 0.0f;
    store((depth > 0.0f) & (showing > 0.9f), depth, &sums[accum::depth][at]);
    store(load(&sums[accum::alpha][at]) + showing * (shows_environment ? 1.0f : shadow), &sums[accum::alpha][at]);
    if (!shows_environment) continue;

    const EnvironmentLight& environment = *snapshot.lighting.environment;
    const Float3 light = environment_radiance(environment, equirect_uv(environment, rays.direction)) *
                         select(is_finite(rays.direction.x), 1.0f - shadow, 0.0f);
    store(load(sums, at, accum::radiance) + light * showing, sums, at, accum::radiance);
    store(load(sums, at, accum::tone_mapped) + toned(light, job.output) * showing, sums, at, accum::tone_mapped);
    store(load(&sums[accum::lit_coverage][at]) + showing, &sums[accum::lit_coverage][at]);
  }
}

TESSERA_SIMD_END
