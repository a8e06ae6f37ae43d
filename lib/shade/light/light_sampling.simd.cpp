#include "shade/light/light_sampling.simd.h"

#include <bit>
#include <limits>

#include "shade/geometry/hit.simd.h"
#include "shade/light/shadow.simd.h"
#include "shade/texture/material_maps.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr float endless = std::numeric_limits<float>::infinity();

struct Pick {
  Int index;
  Float rest;  // where the number fell within its item, from 0 to 1
};

// One of `count` items, by their running sums from `first` on.
TESSERA_INLINE Pick pick(const std::vector<float>& sums, Int first, int count, Float random) {
  Int at = first;
  for (int left = count; left > 1; left -= left / 2)
    at = select(gather(sums.data(), at + left / 2) <= random, at + left / 2, at);
  const Float low = gather(sums.data(), at);
  return {at - first, clamp((random - low) / (gather(sums.data(), at + 1) - low), 0.001f, 0.999f)};
}

// Keeps one of the lights that it is offered, and needs only one random number for all of them.
class Reservoir {
 public:
  TESSERA_INLINE Reservoir(const Wave& wave, int at, Float choice)
      : position_(load(wave.contacts.position, at)),
        face_(load(wave.contacts.face, at)),
        normal_(load(wave.gbuffer.normal, at)),
        bulge_(load(&wave.contacts.bulge[at])),
        choice_(choice),
        total_(0.0f),
        weight_(0.0f),
        kept_{{{position_, face_}, 0.0f, 0.0f, first_lanes(0)}, face_, splat(0.0f), endless} {}

  template <class Light>
  TESSERA_INLINE void offer(const Light& light) {
    const auto [to_light, irradiance] = incidence(light, position_);
    const Float weight =
        select(can_reach(to_light, normal_, face_, bulge_), mean(irradiance) * (dot(normal_, to_light) + 0.1f), 0.0f);
    if (none(weight > 0.0f)) return;
    total_ += weight;
    const Float odds = weight / (total_ + 1e-30f);
    const Mask taken = choice_ < odds;
    choice_ = min(select(taken, choice_ / odds, (choice_ - odds) / (1.0f - odds)), 0.999999f);
    const Segments segments = segments_to(light, shadow_origin(to_light, position_, face_, bulge_), taken);
    const Rays& rays = kept_.shadow.rays;
    kept_ = {
        {{select(taken, segments.rays.origin, rays.origin), select(taken, segments.rays.direction, rays.direction)},
         0.0f,
         select(taken, segments.end, kept_.shadow.end),
         kept_.shadow.active | taken},
        select(taken, to_light, kept_.to_light),
        select(taken, irradiance, kept_.light),
        endless};
    weight_ = select(taken, weight, weight_);
  }

  [[nodiscard]] TESSERA_INLINE Aim aim() const {
    return {kept_.shadow, kept_.to_light, kept_.light * (total_ / weight_), endless};
  }

 private:
  Float3 position_, face_, normal_;
  Float bulge_, choice_, total_, weight_;
  Aim kept_;
};

struct Glow {
  Float3 position, front, radiance;
};

TESSERA_INLINE Glow glow_of(const Draw& draw, Int triangles, const Weights& weights, Mask active) {
  const MaterialData& data = *draw.material;
  const ManyTriangles corners(*draw.mesh, triangles);
  const TrianglePoint point(*draw.mesh, corners, weights);
  const CornerQuads& p = point.positions;
  const Float3 front = cross(transform_direction(draw.to_world, xyz(p[1]) - xyz(p[0])),
                             transform_direction(draw.to_world, xyz(p[2]) - xyz(p[0])));

  const UvSets uv_sets{point.tex_coords(0, {}), point.tex_coords(1, {})};
  MapValues<channel::Id> maps;
  if (data.material.emissive_map.texture) read_layers(data.layers, uv_sets, 1, active, maps.values.data());
  Float solid =
      data.has_alpha() ? saturate(point.color().w * read_alpha(data, uv_sets[data.alpha.uv_set], 1, active)) : 1.0f;
  if (data.material.alpha_mode == AlphaMode::mask)
    solid = select(solid * 1.000001f >= data.material.alpha_cutoff, 1.0f, 0.0f);
  return {transform_point(draw.to_world, xyz(weights.value(p))), normalize(draw.mirrored ? -front : front),
          broadcast(data.material.emissive) * maps.triple(channel::emissive) * solid};
}

}  // namespace

Aim aim_at_lights(const Lighting& lighting, const Wave& wave, int at, Float choice) {
  Reservoir reservoir(wave, at, choice);
  for (std::size_t i = 0; i < lighting.own_suns; ++i) reservoir.offer(lighting.suns[i]);
  for (const Lamp& lamp : lighting.lamps) reservoir.offer(lamp);
  return reservoir.aim();
}

Aim aim_at_sky(const Sky& sky, const Contacts& contacts, int at, const Float2& random) {
  const auto [width, height] = sky.odds->cells;
  const Pick row = pick(sky.odds->rows, 0, height, random.y),
             column = pick(sky.odds->columns, row.index * (width + 1), width, random.x);
  const Float2 place{(to_float(column.index) + column.rest) / static_cast<float>(width),
                     (to_float(row.index) + row.rest) / static_cast<float>(height)};
  const Float3 to_light = panorama_direction(sky, place);
  const Float density = sky_density(sky, place);
  const Float3 origin =
      shadow_origin(to_light, load(contacts.position, at), load(contacts.face, at), load(&contacts.bulge[at]));
  return {endless_rays(origin, to_light, density > 0.0f), to_light, sky_radiance(sky, place) * (1.0f / density),
          density};
}

Float sky_density(const Sky& sky, const Float2& place) {
  const PanoramaOdds& odds = *sky.odds;
  const auto [width, height] = odds.cells;
  const Int row = min(truncate(saturate(place.y) * static_cast<float>(height)), height - 1);
  const Int cell = row * (width + 1) + min(truncate(saturate(place.x) * static_cast<float>(width)), width - 1);
  const Float share = (gather(odds.rows.data(), row + 1) - gather(odds.rows.data(), row)) *
                      (gather(odds.columns.data(), cell + 1) - gather(odds.columns.data(), cell));
  return share * (static_cast<float>(width * height) / (2 * pi * pi)) / max(sine(0.5f * place.y), 1e-6f);
}

Aim aim_at_emitters(const Snapshot& snapshot, const Float3& origin, Float choice, const Float2& random) {
  const Emitters& emitters = snapshot.lighting.emitters;
  const Int chosen = pick(emitters.sums, 0, static_cast<int>(emitters.triangles.size()), choice).index;
  const Int instances = gather(emitters.instances.data(), chosen),
            triangles = gather(emitters.triangles.data(), chosen);
  const Weights weights{sqrt(random.x) * (1.0f - random.y), sqrt(random.x) * random.y};

  Float3 offset = splat(0.0f), radiance = splat(0.0f);
  Float facing = 0.0f;
  for (std::uint32_t pending = to_bits(first_lanes(lanes)); pending != 0;) {
    const int instance = spill(instances)[std::countr_zero(pending)];
    const Mask active = instances == instance;
    pending &= ~to_bits(active);
    const Draw& draw = snapshot.draws[instance];
    const Glow glow = glow_of(draw, select(active, triangles, 0), weights, active);
    const Float cosine = dot(glow.front, normalize(origin - glow.position));
    offset = select(active, glow.position - origin, offset);
    radiance = select(active, glow.radiance, radiance);
    facing = select(active, draw.material->material.double_sided ? abs(cosine) : cosine, facing);
  }
  constexpr float short_of_surface = 0.999f;
  const Float density = gather(emitters.densities.data(), instances) * dot(offset, offset) / facing;
  return {{{origin, offset}, 0.0f, short_of_surface, (facing > 0.0f) & (density > 0.0f)},
          normalize(offset),
          radiance * (1.0f / density),
          density};
}

Float emitter_density(const Emitters& emitters, const Wave& wave, int at) {
  if (emitters.triangles.empty()) return 0.0f;
  const Float facing = abs(dot(load(wave.contacts.face, at), load(wave.batch.direction, at)));
  return gather(emitters.densities.data(), load(&wave.batch.instance[at])) * square(load(&wave.gbuffer.depth[at])) /
         (facing + 1e-12f);
}

TESSERA_SIMD_END
