#include "shade/light/light_sampling.simd.h"

#include <bit>
#include <limits>

#include "shade/geometry/hit.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_types.simd.h"
#include "shade/light/shadow_terminator.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr float delta_pdf = std::numeric_limits<float>::infinity();

struct CdfSample {
  Int index;
  Float remainder;  // The random number's position within the item's interval, from 0 to 1.
};

// Samples one of `count` items by binary search in the cdf that starts at `cdf[first]`.
TESSERA_INLINE CdfSample sample_cdf(const std::vector<float>& cdf, Int first, int count, Float random) {
  Int at = first;
  for (int left = count; left > 1; left -= left / 2)
    at = select(gather(cdf.data(), at + left / 2) <= random, at + left / 2, at);
  const Float low = gather(cdf.data(), at);
  return {at - first, clamp((random - low) / (gather(cdf.data(), at + 1) - low), 0.001f, 0.999f)};
}

// Weighted reservoir sampling of one light. It rescales and reuses a single random number for all candidates.
class Reservoir {
 public:
  TESSERA_INLINE Reservoir(const Wavefront& wavefront, int at, Float choice, const Float2& on_light)
      : on_light_(on_light),
        origins_(shadow_origins_at(wavefront.interactions, at)),
        normal_(load(wavefront.gbuffer.normal, at)),
        choice_(choice),
        total_(0.0f),
        weight_(0.0f),
        kept_{{{origins_.position, origins_.face}, 0.0f, 0.0f, first_lanes(0)}, origins_.face, splat(0.0f), delta_pdf} {
  }

  template <class Light>
  TESSERA_INLINE void offer(const Light& light) {
    const auto [to_light, irradiance] = incident_light(light, origins_.position);
    const Float weight = select(can_reach(to_light, normal_, origins_.face, origins_.terminator_offset),
                                mean(irradiance) * (dot(normal_, to_light) + 0.1f), 0.0f);
    if (none(weight > 0.0f)) return;
    total_ += weight;
    const Float probability = weight / (total_ + 1e-30f);
    const Mask taken = choice_ < probability;
    choice_ = min(select(taken, choice_ / probability, (choice_ - probability) / (1.0f - probability)), 0.999999f);
    const Segments segments = shadow_segments(light, origins_.towards(to_light), on_light_, taken);
    const Rays& rays = kept_.shadow.rays;
    kept_ = {
        {{select(taken, segments.rays.origin, rays.origin), select(taken, segments.rays.direction, rays.direction)},
         0.0f,
         select(taken, segments.end, kept_.shadow.end),
         kept_.shadow.active | taken},
        select(taken, to_light, kept_.to_light),
        select(taken, irradiance, kept_.weighted_light),
        delta_pdf};
    weight_ = select(taken, weight, weight_);
  }

  [[nodiscard]] TESSERA_INLINE LightSample light_sample() const {
    return {kept_.shadow, kept_.to_light, kept_.weighted_light * (total_ / weight_), delta_pdf};
  }

 private:
  Float2 on_light_;
  ShadowOrigins origins_;
  Float3 normal_;
  Float choice_, total_, weight_;
  LightSample kept_;
};

// A point on an emissive triangle. `front` is the unit normal of the front face.
struct EmitterPoint {
  Float3 position, front, radiance;
};

TESSERA_INLINE EmitterPoint emitter_point(const Draw& draw, Int triangles, const Barycentrics& weights, Mask active) {
  const MaterialData& data = *draw.material;
  const ManyTriangles corners(*draw.mesh, triangles);
  const TrianglePoint point(*draw.mesh, corners, weights);
  const CornerFloat4s& p = point.positions;
  const Float3 front = cross(transform_direction(draw.to_world, xyz(p[1]) - xyz(p[0])),
                             transform_direction(draw.to_world, xyz(p[2]) - xyz(p[0])));

  const UvSets uv_sets{point.tex_coords(0, {}), point.tex_coords(1, {})};
  MapValues<channel::Id> maps;
  if (data.material.emissive_map.texture) sample_textures(data.textures, uv_sets, 1, active, maps.values.data());
  Float opacity =
      data.has_alpha() ? saturate(point.color().w * read_alpha(data, uv_sets[data.alpha.uv_set], 1, active)) : 1.0f;
  if (data.material.alpha_mode == AlphaMode::mask)
    opacity = select(opacity * 1.000001f >= data.material.alpha_cutoff, 1.0f, 0.0f);
  return {transform_point(draw.to_world, xyz(weights.value(p))), normalize(draw.mirrored ? -front : front),
          broadcast(data.material.emissive) * maps.triple(channel::emissive) * opacity};
}

}  // namespace

LightSample sample_delta_lights(const LightList& lights, const Wavefront& wavefront, int at, Float choice,
                                const Float2& on_light) {
  Reservoir reservoir(wavefront, at, choice, on_light);
  for_each_light(lights, [&](const auto& light, int /*number*/) TESSERA_LAMBDA { reservoir.offer(light); });
  LightSample sample = reservoir.light_sample();
  sample.shadow.end = select(load(&wavefront.interactions.receives_shadows[at]) != 0, sample.shadow.end, 0.0f);
  return sample;
}

LightSample sample_environment(const EnvironmentLight& environment, const SurfaceInteractions& interactions, int at,
                               const Float2& random) {
  const auto [width, height] = environment.distribution->cells;
  const CdfSample row = sample_cdf(environment.distribution->marginal_cdf, 0, height, random.y),
                  column =
                      sample_cdf(environment.distribution->conditional_cdfs, row.index * (width + 1), width, random.x);
  const Float2 uv{(to_float(column.index) + column.remainder) / static_cast<float>(width),
                  (to_float(row.index) + row.remainder) / static_cast<float>(height)};
  const Float3 to_light = equirect_direction(environment, uv);
  const Float pdf = environment_pdf(environment, uv);
  const Float3 origin = shadow_origins_at(interactions, at).towards(to_light);
  return {unbounded_rays(origin, to_light, pdf > 0.0f), to_light, environment_radiance(environment, uv) * (1.0f / pdf),
          pdf};
}

Float environment_pdf(const EnvironmentLight& environment, const Float2& uv) {
  const EquirectDistribution& distribution = *environment.distribution;
  const auto [width, height] = distribution.cells;
  const Int row = min(truncate(saturate(uv.y) * static_cast<float>(height)), height - 1);
  const Int cell = row * (width + 1) + min(truncate(saturate(uv.x) * static_cast<float>(width)), width - 1);
  const Float pmf =
      (gather(distribution.marginal_cdf.data(), row + 1) - gather(distribution.marginal_cdf.data(), row)) *
      (gather(distribution.conditional_cdfs.data(), cell + 1) - gather(distribution.conditional_cdfs.data(), cell));
  return pmf * (static_cast<float>(width * height) / (2 * pi * pi)) / max(sin_turns(0.5f * uv.y), 1e-6f);
}

LightSample sample_area_lights(const AreaLights& area_lights, const DrawTable& draws, const Float3& origin,
                               Float choice, const Float2& random) {
  const Int chosen = sample_cdf(area_lights.cdf, 0, static_cast<int>(area_lights.triangles.size()), choice).index;
  const Int instances = gather(area_lights.instances.data(), chosen),
            triangles = gather(area_lights.triangles.data(), chosen);
  const Barycentrics weights{sqrt(random.x) * (1.0f - random.y), sqrt(random.x) * random.y};

  Float3 offset = splat(0.0f), radiance = splat(0.0f);
  Float facing = 0.0f;
  for (std::uint32_t pending = to_bits(first_lanes(lanes)); pending != 0;) {
    const int instance = spill(instances)[std::countr_zero(pending)];
    const Mask active = instances == instance;
    pending &= ~to_bits(active);
    const Draw& draw = draws[instance];
    const EmitterPoint emitter = emitter_point(draw, select(active, triangles, 0), weights, active);
    const Float cosine = dot(emitter.front, normalize(origin - emitter.position));
    offset = select(active, emitter.position - origin, offset);
    radiance = select(active, emitter.radiance, radiance);
    facing = select(active, draw.material->material.double_sided ? abs(cosine) : cosine, facing);
  }
  // The shadow ray stops short of the emitter, so that the emitter does not occlude itself.
  constexpr float short_of_surface = 0.999f;
  const Float pdf = gather(area_lights.area_pdfs.data(), instances) * dot(offset, offset) / facing;
  return {{{origin, offset}, 0.0f, short_of_surface, (facing > 0.0f) & (pdf > 0.0f)},
          normalize(offset),
          radiance * (1.0f / pdf),
          pdf};
}

Float area_light_pdf(const AreaLights& area_lights, const Wavefront& wavefront, int at) {
  if (area_lights.triangles.empty()) return 0.0f;
  const Float facing = abs(dot(load(wavefront.interactions.geometric_normal, at), load(wavefront.batch.direction, at)));
  return gather(area_lights.area_pdfs.data(), load(&wavefront.batch.instance[at])) *
         square(load(&wavefront.gbuffer.depth[at])) / (facing + 1e-12f);
}

TESSERA_SIMD_END
