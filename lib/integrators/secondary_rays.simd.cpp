#include "integrators/secondary_rays.simd.h"

#include <algorithm>

#include "shade/bsdf/microfacet_slopes.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A lobe is not followed if less of its light than this reaches the camera. It fades out from twice as much.
constexpr float least_importance = 0.002f;

// Between these roughnesses, a lobe goes from one ray to all that it may have.
constexpr float mirror_roughness = 0.02f, blurred_roughness = 0.3f;

// A facet turns a refracted ray much less than a reflected one.
constexpr float most_refracted_rays = 24;

// Odd, and large enough that the first few rays of a lobe look at different parts of the sky.
constexpr int turn_step = 13;

TESSERA_INLINE Gloss gloss_of(Lobe lobe, const Wave& wave, int at) {
  if (lobe == Lobe::reflection) return base_gloss(wave, at);
  if (lobe == Lobe::coat) return coat_gloss(wave, at);
  if (lobe == Lobe::passage) return {splat(1.0f - load(&wave.gbuffer.alpha[at])), load(wave.contacts.face, at), 0.0f};
  return {load(wave.contacts.transmitted, at), load(wave.gbuffer.normal, at), load(&wave.gbuffer.roughness[at])};
}

TESSERA_INLINE Float sharpness_at(const Wave& wave, int at) {
  return wave.batch.bounced ? load(&wave.lineage.sharpness[at]) : 1.0f;
}

// How the ray's unit direction changes from pixel to pixel.
TESSERA_INLINE Differentials turn_of(const SampleBatch& batch, int at, const Float3& unit) {
  const Float inverse_length = 1.0f / dot(load(batch.direction, at), unit);
  const auto [dx, dy] = direction_differentials(batch, at);
  return {(dx - unit * dot(unit, dx)) * inverse_length, (dy - unit * dot(unit, dy)) * inverse_length};
}

struct Bounce {
  Departure departure;
  Differentials turn;
};

TESSERA_INLINE Bounce depart(Lobe lobe, FacetSlope slope, const Wave& wave, int at) {
  const Contacts& contacts = wave.contacts;
  const Float3 incoming = -to_eye_at(wave, at),
               medium = wave.batch.bounced ? load(wave.lineage.absorption, at) : splat(0.0f);
  const Differentials turn = turn_of(wave.batch, at, incoming), bend = load(contacts.normal_change, at);
  if (lobe == Lobe::passage)
    return {{leave(contacts, at, incoming, incoming, first_lanes(lanes), medium).rays, medium}, turn};

  const Gloss gloss = gloss_of(lobe, wave, at);
  const Tangents tangents(gloss.normal);
  const Float alpha = square(gloss.roughness);
  const Float3 tilt = (tangents.along * slope.along + tangents.across * slope.across) * alpha;
  const Float3 facet = keep_above(normalize(gloss.normal + tilt), -incoming);
  const Refraction deflection(contacts, at, incoming, facet, first_lanes(reflects(lobe) ? 0 : lanes));

  // Each ray stands for its part of the lobe, and textures are blurred to that width.
  const Float width =
      alpha * inverse_sqrt(load(&wave.lobes.rays[at])) * (reflects(lobe) ? 2.0f : abs(load(&contacts.ior[at]) - 1.0f));
  return {leave(contacts, at, incoming, deflection.onward(tilt, load(contacts.face, at)), deflection.crossed, medium),
          {deflection.change(turn.dx, bend.dx) + tangents.along * width,
           deflection.change(turn.dy, bend.dy) + tangents.across * width}};
}

// What a ray that has met nothing sees of the environment. One of many stands for a patch of it.
TESSERA_INLINE Float3 sky_behind(const Sky& sky, const Wave& child, int at) {
  const Float3 direction = load(child.batch.direction, at), turn = load(child.batch.direction_change.dx, at);
  return select(sharpness_at(child, at) == 1.0f, sky_radiance(sky, panorama_place(sky, direction)),
                blurred_sky(sky, direction, sqrt(sqrt(dot(turn, turn)))));
}

TESSERA_INLINE void store(const Compactor& chosen, const Differentials& value, PerSampleDifferentials& to, int at) {
  store(chosen, value.dx, to.dx, at);
  store(chosen, value.dy, to.dy, at);
}

}  // namespace

void weigh_lobes(Lobe lobe, Wave& wave) {
  wave.wanted = {};
  if ((lobe == Lobe::refraction && !wave.contacts.has_glass) || (lobe == Lobe::coat && wave.layers.where.empty()))
    return;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Gloss gloss = gloss_of(lobe, wave, at);
    const Float3 weight = reflects(lobe) ? gloss.share * gloss.traced() : gloss.share;
    const Float strength = min(greatest(weight), 1.0f);
    const Float importance = wave.batch.bounced ? strength * load(&wave.lineage.importance[at]) : strength;
    // A reflection in a blurred one is judged by its single ray. Glass is not, since nothing stands in for what is
    // behind it.
    const Float noticed = reflects(lobe) ? importance * sharpness_at(wave, at) : importance;
    const Float kept = ramp(noticed, least_importance, 2 * least_importance);
    const Float budget = sharpness_at(wave, at) * (reflects(lobe) ? float{most_lobe_rays} : most_refracted_rays);
    const Float rays = budget * ramp(gloss.roughness, mirror_roughness, blurred_roughness) * sqrt(strength);

    wave.wanted.add(at, to_bits((lobe == Lobe::passage ? active_at(wave, at) : lit_at(wave, at)) & (kept > 0.0f)));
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
  const auto [departure, turn] = depart(lobe, facet_slopes()[k], wave, at);

  const Compactor append(active);
  SampleBatch& batch = child.batch;
  Lineage& lineage = child.lineage;
  const int end = batch.count;
  store(append, departure.rays.origin, batch.origin, end);
  store(append, departure.rays.direction, batch.direction, end);
  store(append, load(wave.contacts.position_change, at), batch.origin_change, end);
  store(append, turn, batch.direction_change, end);
  store(append, departure.absorption, lineage.absorption, end);
  append(lane_index() + (number * batch_capacity + at), &lineage.parent[end]);
  append(min(left, 1.0f) / rays, &lineage.share[end]);
  append(load(&wave.lobes.importance[at]), &lineage.importance[end]);
  append(sharpness_at(wave, at) / rays, &lineage.sharpness[end]);
  append((wave.batch.bounced ? load(&wave.lineage.turn[at]) : 0) + k * turn_step, &lineage.turn[end]);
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

void deliver(const Snapshot& snapshot, Lobe lobe, const Wave& child, int count, std::span<Wave> parents) {
  const Radiance& radiance = child.radiance;
  const float exposure = snapshot.effects.exposure;
  const std::optional<Sky>& sky = snapshot.lighting.sky;
  for (int at = 0; at < count; at += lanes) {
    const Mask hit = active_at(child, at);
    const Float share = load(&child.lineage.share[at]);
    const Float3 passed = fast_exp2(load(child.lineage.absorption, at) * -load(&child.gbuffer.depth[at])) * share;
    Float3 light = load(radiance.rgb, at) * select(load(&radiance.unlit[at]) == 0, exposure, 1.0f) * passed;
    Float3 through =
        select(hit, radiance.has_through ? load(radiance.through, at) * passed : splat(0.0f), splat(share));
    if (sky && snapshot.backdrop.shows_sky && !reflects(lobe) && !all(hit)) {
      light = select(hit, light, sky_behind(*sky, child, at) * (exposure * share));
      through = select(hit, through, splat(0.0f));
    }

    std::array<std::array<float, lanes>, std::tuple_size_v<Arrivals>> found;
    store(bounded(light), found, 0);
    store(through, found, 0, 3);
    for (int lane = 0; lane < std::min(lanes, count - at); ++lane) {
      const unsigned parent = child.lineage.parent[at + lane];
      Arrivals& arrivals = parents[parent / batch_capacity].arrivals;
      for (std::size_t c = 0; c < found.size(); ++c) arrivals[c][parent % batch_capacity] += found[c][lane];
    }
  }
}

void add_arrivals(const Snapshot& snapshot, Lobe lobe, Wave& wave) {
  if (wave.wanted.empty()) return;
  Radiance& radiance = wave.radiance;
  const bool had_through = radiance.has_through;
  radiance.has_through |= !reflects(lobe);
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask wanted = from_bits(wave.wanted.from(at));
    const Float3 weight = load(wave.lobes.weight, at), escaped = load(wave.arrivals, at, 3);
    Float3 gain = load(wave.arrivals, at) * select(load(&radiance.unlit[at]) == 0, 1 / snapshot.effects.exposure, 1.0f);
    if (!reflects(lobe)) {
      const Float kept = select(wanted, lobe == Lobe::passage ? 1.0f - weight.x : 1.0f, 1.0f);
      const Float3 before = had_through ? load(radiance.through, at) * kept : splat(0.0f);
      store(load(radiance.rgb, at) * kept, radiance.rgb, at);
      store(select(wanted, saturate(before + weight * escaped), before), radiance.through, at);
    } else if (const std::optional<Sky>& sky = snapshot.lighting.sky; sky && any(wanted)) {
      // The surface already reflects the whole sky. Take back the part that the scene hides.
      gain += (escaped - splat(1.0f)) * blurred_sky(*sky, gloss_of(lobe, wave, at), to_eye_at(wave, at)) *
              load(&wave.gbuffer.occlusion[at]);
    }
    add_radiance(wanted, weight * gain, wave, at);
  }
}

void close_refraction(const Snapshot& snapshot, Wave& wave) {
  weigh_lobes(Lobe::refraction, wave);
  if (wave.wanted.empty()) return;
  const std::optional<Sky>& sky = snapshot.lighting.sky;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float3 light =
        sky ? blurred_sky(*sky, load(wave.batch.direction, at), 1.0f) * snapshot.effects.exposure : splat(1.0f);
    store(light, wave.arrivals, at, sky ? 0 : 3);
  }
  add_arrivals(snapshot, Lobe::refraction, wave);
}

TESSERA_SIMD_END
