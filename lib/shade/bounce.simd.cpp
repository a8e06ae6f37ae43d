#include "shade/bounce.simd.h"

#include <algorithm>

#include "shade/facets.h"
#include "shade/scatter.simd.h"
#include "shade/sky.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Between these roughnesses, traced reflections fade into the environment's. Beyond, they are too blurred to be missed.
constexpr float fully_traced = 0.35f, untraced = 0.65f;

// A lobe is not followed if less of its light than this reaches the camera. It fades out from twice as much.
constexpr float least_importance = 0.002f;

// Between these roughnesses, a lobe goes from one ray to all that it may have.
constexpr float mirror_roughness = 0.02f, blurred_roughness = 0.3f;

// A facet turns a refracted ray much less than a reflected one.
constexpr float most_refracted_rays = 24;

TESSERA_INLINE Float ramp(Float x, float from, float to) { return saturate((x - from) * (1 / (to - from))); }
TESSERA_INLINE Float smooth(Float t) { return t * t * (3.0f - 2.0f * t); }

TESSERA_INLINE Float sharpness_at(const Wave& wave, int at) {
  return wave.batch.bounced ? load(&wave.lineage.sharpness[at]) : 1.0f;
}

// How the ray's unit direction changes from pixel to pixel.
TESSERA_INLINE Differentials turn_of(const SampleBatch& batch, int at, const Float3& unit) {
  const Float inverse_length = 1.0f / dot(load(batch.direction, at), unit);
  const auto [dx, dy] = direction_differentials(batch, at);
  return {(dx - unit * dot(unit, dx)) * inverse_length, (dy - unit * dot(unit, dy)) * inverse_length};
}

// One ray from each lane's surface.
struct Departure {
  Rays rays;
  Differentials turn;
  Float3 absorption;
};

TESSERA_INLINE Departure depart(Lobe lobe, FacetSlope slope, const Wave& wave, int at) {
  const Contacts& contacts = wave.contacts;
  const Float3 incoming = normalize(load(wave.batch.direction, at)), face = load(contacts.face, at);
  const Float3 normal = load(wave.gbuffer.normal, at);
  const Tangents tangents(normal);
  const Float alpha = square(load(&wave.gbuffer.roughness[at]));
  const Float3 tilt = (tangents.along * slope.along + tangents.across * slope.across) * alpha;
  const Float3 facet = keep_above(normalize(normal + tilt), -incoming);

  const Mask refracts = first_lanes(lobe == Lobe::refraction ? lanes : 0);
  const Int side = load(&contacts.side[at]);
  const Mask thin = refracts & (side == thin_wall), enters = side == outside_volume;
  const Float ior = load(&contacts.ior[at]);
  const Deflection deflection(incoming, facet, select(thin, 1.0f, select(enters, 1.0f / ior, ior)), refracts);
  const Mask crossed = deflection.crossed;

  // The two sides of a thin wall undo each other's bending, but not each other's roughness.
  const Float3 direction = deflection.direction() + tilt * select(thin, ior - 1.0f, 0.0f);
  const Float3 to_far_side = (incoming * Contacts::retreat - face * 2.0f) * load(&contacts.margin[at]);
  const Rays rays{load(contacts.position, at) + select(crossed, to_far_side, splat(0.0f)),
                  keep_above(direction, select(crossed, -face, face))};

  // Each ray stands for its part of the lobe, and textures are blurred to that width.
  const Float width = alpha * inverse_sqrt(load(&wave.lobes.rays[at])) * select(refracts, abs(ior - 1.0f), 2.0f);
  const Differentials turn = turn_of(wave.batch, at, incoming), bend = load(contacts.normal_change, at);
  const Float3 medium = wave.batch.bounced ? load(wave.lineage.absorption, at) : splat(0.0f);
  return {rays,
          {deflection.change(turn.dx, bend.dx) + tangents.along * width,
           deflection.change(turn.dy, bend.dy) + tangents.across * width},
          select(crossed & ~thin, select(enters, load(contacts.absorption, at), splat(0.0f)), medium)};
}

TESSERA_INLINE void store(const Compactor& chosen, const Differentials& value, PerSampleDifferentials& to, int at) {
  store(chosen, value.dx, to.dx, at);
  store(chosen, value.dy, to.dy, at);
}

}  // namespace

void weigh_lobes(Lobe lobe, Wave& wave) {
  wave.wanted = {};
  if (lobe == Lobe::refraction && !wave.contacts.has_glass) return;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Surface surface = surface_at(wave, at);
    const Float3 gloss = gloss_share(surface);
    const Float3 weight = lobe == Lobe::reflection ? gloss * smooth(ramp(surface.roughness, untraced, fully_traced))
                                                   : (splat(1.0f) - gloss) * load(wave.contacts.transmitted, at);
    const Float strength = min(greatest(weight), 1.0f);
    const Float importance = wave.batch.bounced ? strength * load(&wave.lineage.importance[at]) : strength;
    // A reflection in a blurred one is judged by its single ray. Glass is not, since nothing stands in for what is
    // behind it.
    const Float noticed = lobe == Lobe::reflection ? importance * sharpness_at(wave, at) : importance;
    const Float kept = ramp(noticed, least_importance, 2 * least_importance);
    const Float budget =
        sharpness_at(wave, at) * (lobe == Lobe::reflection ? float{most_lobe_rays} : most_refracted_rays);
    const Float rays = budget * ramp(surface.roughness, mirror_roughness, blurred_roughness) * sqrt(strength);

    wave.wanted.add(at, to_bits(lit_at(wave, at) & (kept > 0.0f)));
    store(weight * kept, wave.lobes.weight, at);
    store(importance, &wave.lobes.importance[at]);
    store(clamp(rays, 1.0f, float{most_lobe_rays}), &wave.lobes.rays[at]);
    for (PerSample<float>& channel : wave.arrivals) store(Float(0.0f), &channel[at]);
  }
}

bool launch_rays(Lobe lobe, int k, const Wave& wave, int number, int at, Wave& child) {
  if (!wave.chosen.has_any(at, lanes)) return false;
  const Float rays = load(&wave.lobes.rays[at]), left = rays - static_cast<float>(k);
  const Mask active = from_bits(wave.chosen.from(at)) & (left > 0.0f);
  if (none(active)) return false;
  const Departure departure = depart(lobe, facet_slopes()[k], wave, at);

  const Compactor append(active);
  SampleBatch& batch = child.batch;
  Lineage& lineage = child.lineage;
  const int end = batch.count;
  store(append, departure.rays.origin, batch.origin, end);
  store(append, departure.rays.direction, batch.direction, end);
  store(append, load(wave.contacts.position_change, at), batch.origin_change, end);
  store(append, departure.turn, batch.direction_change, end);
  store(append, departure.absorption, lineage.absorption, end);
  append(lane_index() + (number * batch_capacity + at), &lineage.parent[end]);
  append(min(left, 1.0f) / rays, &lineage.share[end]);
  append(load(&wave.lobes.importance[at]), &lineage.importance[end]);
  append(sharpness_at(wave, at) / rays, &lineage.sharpness[end]);
  batch.count += count(active);
  return true;
}

void soften(Wave& child) {
  for (int at = 0; at < child.batch.count; at += lanes) {
    const Differentials bend = load(child.contacts.normal_change, at);
    const Float variance = (dot(bend.dx, bend.dx) + dot(bend.dy, bend.dy)) * (1.0f - sharpness_at(child, at));
    const Float roughness = load(&child.gbuffer.roughness[at]);
    store(lit_at(child, at) & (variance > 0.0f), sqrt(sqrt(min(square(square(roughness)) + variance, 1.0f))),
          &child.gbuffer.roughness[at]);
  }
}

void deliver(const Wave& child, int count, float exposure, std::span<Wave> parents) {
  const Radiance& radiance = child.radiance;
  for (int at = 0; at < count; at += lanes) {
    const Mask hit = active_at(child, at);
    const Float share = load(&child.lineage.share[at]);
    const Float3 passed = fast_exp2(load(child.lineage.absorption, at) * -load(&child.gbuffer.depth[at])) * share;
    const Float3 light = load(radiance.rgb, at) * select(load(&radiance.unlit[at]) == 0, exposure, 1.0f);
    const Float3 through = radiance.has_through ? load(radiance.through, at) : splat(0.0f);

    std::array<std::array<float, lanes>, std::tuple_size_v<Arrivals>> found;
    store(bounded(light * passed), found, 0);
    store(select(hit, through * passed, splat(share)), found, 0, 3);
    for (int lane = 0; lane < std::min(lanes, count - at); ++lane) {
      const unsigned parent = child.lineage.parent[at + lane];
      Arrivals& arrivals = parents[parent / batch_capacity].arrivals;
      for (std::size_t c = 0; c < found.size(); ++c) arrivals[c][parent % batch_capacity] += found[c][lane];
    }
  }
}

void add_arrivals(const Snapshot& snapshot, Lobe lobe, Wave& wave) {
  if (wave.wanted.empty()) return;
  wave.radiance.has_through |= lobe == Lobe::refraction;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask wanted = from_bits(wave.wanted.from(at));
    const Float3 weight = load(wave.lobes.weight, at), escaped = load(wave.arrivals, at, 3);
    Float3 gain = load(wave.arrivals, at) * (1 / snapshot.effects.exposure);
    if (lobe == Lobe::refraction) {
      store(select(wanted, saturate(weight * escaped), splat(0.0f)), wave.radiance.through, at);
    } else if (snapshot.lighting.sky) {
      // The surface already reflects the whole sky. Take back the part that the scene hides.
      gain += (escaped - splat(1.0f)) * (sky_gloss(surface_at(wave, at)) * load(&wave.gbuffer.occlusion[at]));
    }
    add_radiance(wanted, weight * gain, wave, at);
  }
}

void close_refraction(const Snapshot& snapshot, Wave& wave) {
  weigh_lobes(Lobe::refraction, wave);
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float sky = sky_radiance(load(&wave.batch.direction[1][at]), 1.0f) * snapshot.effects.exposure;
    store(splat(snapshot.lighting.sky ? sky : 1.0f), wave.arrivals, at, snapshot.lighting.sky ? 0 : 3);
  }
  add_arrivals(snapshot, Lobe::refraction, wave);
}

TESSERA_SIMD_END
