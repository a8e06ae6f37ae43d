#include "integrators/path/pilot.simd.h"

#include "core/bits.h"
#include "integrators/path/camera_paths.simd.h"
#include "scene/equirect_distribution.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/area_light_sampling.simd.h"
#include "shade/light/environment_sampling.simd.h"
#include "shade/light/light_types.simd.h"
#include "shade/resolve.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A path goes on after a rough surface with this probability, so most points lie where light sampling matters most.
constexpr float pilot_survival = 0.6f;
constexpr int max_pilot_depth = 6;

// The shadow rays from a region to each light.
constexpr int probe_rays = max_lanes;

TESSERA_INLINE void shade(const RenderContext& context, const Rays& rays, const Hits& hits, Wavefront& wavefront) {
  SampleBatch& batch = wavefront.batch;
  batch.count = lanes;
  batch.differentials = {};
  batch.secondary = false;
  store(hits.instance, batch.instance.data());
  store(hits.triangle, batch.triangle.data());
  store(rays.origin, batch.origin, 0);
  store(rays.direction, batch.direction, 0);
  resolve(context.snapshot, context.draws, wavefront);
}

// Appends the points of each lane to the list of its path.
void record(const SurfaceInteractions& interactions, const Float3& origin, Mask crossed, Mask active,
            std::span<std::vector<SurfacePoint>> paths) {
  std::array<std::array<float, lanes>, 3> origins;
  store(origin, origins, 0);
  for (const int i : SetBits(to_bits(active))) {
    const auto [x, y, z] = sample_of(interactions.position, i);
    const auto [nx, ny, nz] = sample_of(interactions.geometric_normal, i);
    const float side = (to_bits(crossed) >> i & 1) != 0 ? -1 : 1;
    paths[i].push_back(
        {{x, y, z, nx, ny, nz}, {origins[0][i], origins[1][i], origins[2][i]}, {side * nx, side * ny, side * nz}});
  }
}

void trace_pilot_vector(const RenderContext& context, Int path, Wavefront& wavefront,
                        std::span<std::vector<SurfacePoint>> found) {
  const ViewConstants& view = context.snapshot.view;
  const Float2 pixel = r2_point(path);
  Rays rays =
      camera_rays(view, pixel.x * static_cast<float>(view.size.width), pixel.y * static_cast<float>(view.size.height));
  Mask active = first_lanes(lanes);
  for (int bounce = 0; bounce < max_pilot_depth && any(active); ++bounce) {
    rays.direction = normalize(rays.direction);
    context.stats.rays += count(active);
    shade(context, rays,
          closest_hits(context.scene, path_segments(view, rays, bounce, active),
                       bounce == 0 ? BackFaces::none : BackFaces::all, AlphaFilter()),
          wavefront);
    active = lit_at(wavefront, 0);
    if (none(active)) return;
    const Bsdf bsdf(wavefront, 0);
    const Sobol random(bounce, path);
    const Bsdf::Sample next = bsdf.sample(random.pair(0), random.pair(1).x);
    rays = spawn_rays(wavefront.interactions, 0, rays.direction, next.direction, next.crossed, splat(0.0f)).rays;
    record(wavefront.interactions, rays.origin, next.crossed, active & (next.pdf > 0.0f), found);
    active &= (max_component(next.weight) > 0.0f) & (bsdf.is_specular() | (random.independent() < pilot_survival));
  }
}

// `probe_rays` of a region's points.
class ProbeOrigins {
 public:
  explicit ProbeOrigins(std::span<const SurfacePoint> points) {
    for (std::size_t i = 0; i < probe_rays; ++i) {
      const SurfacePoint& point = points[i * points.size() / probe_rays];
      for (int c = 0; c < 3; ++c) values_[c][i] = point.origin[c], values_[3 + c][i] = point.facing[c];
    }
  }

  [[nodiscard]] TESSERA_INLINE ShadowOrigins operator[](int at) const {
    return {load(values_, at), load(values_, at, 3), 0.0f};
  }

 private:
  std::array<Aligned<float, probe_rays>, 6> values_{};
};

// Adds a vector of light samples to a probe.
void trace_probe(const RenderContext& context, LightSample sample, const ShadowOrigins& origins, LightProbe& probe) {
  const Float cosine = dot(sample.to_light, origins.face), irradiance = mean(sample.weighted_light) * cosine;
  const Mask active = sample.shadow.active &= (irradiance > 0.0f) & (irradiance < max_radiance);
  if (none(active)) return;
  context.stats.rays += count(active);
  probe.irradiance += sum_lanes(select(active, irradiance, 0.0f)) / probe_rays;
  probe.bsdf_share += sum_lanes(select(active, cosine / (pi * sample.pdf), 0.0f)) / probe_rays;
  const Float moment = square(min(mean(sample.weighted_light), 1e12f)) * sample.pdf * cosine * pi;
  probe.bsdf_moment += sum_lanes(select(active, moment, 0.0f)) / probe_rays;
  probe.traced += static_cast<float>(count(active));
  probe.visible += sum_lanes(select(active, transmittance(context.scene, sample.shadow, AlphaFilter()).x, 0.0f));
}

}  // namespace

std::vector<SurfacePoint> trace_pilot_paths(const RenderContext& context, int first, Wavefront& wavefront) {
  std::array<std::vector<SurfacePoint>, max_lanes> paths;
  for (int at = 0; at < max_lanes; at += lanes)
    trace_pilot_vector(context, lane_index() + (first + at), wavefront, std::span(paths).subspan(at));
  std::vector<SurfacePoint> points;
  for (const std::vector<SurfacePoint>& path : paths) points.insert(points.end(), path.begin(), path.end());
  return points;
}

void probe_environment(const RenderContext& context, std::span<const SurfacePoint> points,
                       std::span<LightProbe> tiles) {
  const EnvironmentLight& environment = *context.snapshot.lighting.environment;
  const ProbeOrigins origins(points);
  for (int tile = 0; tile < std::ssize(tiles); ++tile) {
    constexpr int across = EquirectDistribution::tiles.width;
    for (int at = 0; at < probe_rays; at += lanes) {
      const WarpedPoint start{r2_point(lane_index() + (at + tile * probe_rays)), tile % across, tile / across,
                              EquirectDistribution::tile_levels};
      trace_probe(context, sample_environment(environment, start, origins[at], first_lanes(lanes)), origins[at],
                  tiles[tile]);
    }
  }
}

void probe_emitters(const RenderContext& context, const AreaLights& lights, std::span<const SurfacePoint> points,
                    std::span<LightProbe> groups) {
  const ProbeOrigins origins(points);
  for (int group = 0; group < std::ssize(groups); ++group) {
    for (int at = 0; at < probe_rays; at += lanes) {
      const Float2 random = r2_point(lane_index() + (at + group * probe_rays));
      trace_probe(context, sample_area_lights(lights, context.draws, group, origins[at], random, first_lanes(lanes)),
                  origins[at], groups[group]);
    }
  }
}

TESSERA_SIMD_END
