#include "integrators/secondary_rays.simd.h"

#include <algorithm>

#include "core/tile.simd.h"
#include "shade/bsdf/microfacet_slopes.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A lobe is not traced if less than this fraction of its light reaches the camera. It starts to fade out at twice this
// value.
constexpr float min_importance = 0.002f;

// Between these roughnesses, a lobe's ray count rises from one to its full budget.
constexpr float mirror_roughness = 0.02f, blurred_roughness = 0.3f;

// The most rays that a lobe needs. More rays cost time, and make the ghost images of a small, bright object fainter.
// Refraction needs fewer than reflection, since a microfacet deflects a refracted ray much less.
constexpr float max_reflected_rays = 64, max_refracted_rays = 24;

// A sample that shares no rays with its neighbours traces this fraction of what its lobe needs.
constexpr float own_ray_fraction = 0.25f;

// The step between the ambient occlusion strata of a lobe's consecutive rays. It is odd, and large enough that the
// first few rays sample different parts of the environment.
constexpr int stratum_step = 13;

// A blended layer that adds at least this fraction of its pixel gets all of its rays. The layers of a pixel together
// then cost at most as much as four opaque surfaces, apart from the least budget that each gets.
constexpr float full_budget_weight = 0.25f, min_budget = 1.0f / 1024;

TESSERA_INLINE Float split_fraction_at(const Wavefront& wavefront, int at) {
  return load(&wavefront.payloads.split_fraction[at]);
}

// A ray branches at every glass surface, so the rays would double with each bounce. Behind the first surface, the
// reflected branch therefore gets only a part of the budget.
TESSERA_INLINE Float branch_fraction(Lobe lobe, const Wavefront& wavefront, int at) {
  constexpr float reflected_branch = 1.0f / 16;  // A larger part follows more inner reflections, and takes longer.
  if (!reflects(lobe) || !wavefront.batch.secondary || !wavefront.interactions.has_glass) return 1.0f;
  return select(max_component(load(wavefront.interactions.transmission_color, at)) > 0.0f, reflected_branch,
                Float(1.0f));
}

// Returns the part of a lobe that is traced, which falls to 0 with its importance. Inside a rough lobe, a reflection is
// culled by the contribution of its single ray. Refraction is not, since there is no fallback for what lies behind
// glass.
TESSERA_INLINE Float traced_fraction(const Effects& effects, Lobe lobe, Float importance, const Wavefront& wavefront,
                                     int at) {
  if (!reflects(lobe)) return ramp(importance, min_importance, 2 * min_importance);
  const float least = wavefront.batch.secondary ? std::max(effects.reflection_cutoff, min_importance) : min_importance;
  return ramp(importance * split_fraction_at(wavefront, at) * (1 / effects.pixel_fraction()), least, 2 * least);
}

// A fragment that covers a part of its pixel needs fewer rays.
TESSERA_INLINE Float coverage_at(const Wavefront& wavefront, int at) {
  return wavefront.batch.secondary ? 1.0f : max(load(&wavefront.sample_weights.coverage[at]), 0.5f);
}

// Returns the screen-space derivatives of the ray's normalised direction, which is `unit`.
TESSERA_INLINE Differentials unit_direction_differentials(const SampleBatch& batch, int at, const Float3& unit) {
  const Float inverse_length = 1.0f / dot(load(batch.direction, at), unit);
  const auto [dx, dy] = direction_differentials(batch, at);
  return {(dx - unit * dot(unit, dx)) * inverse_length, (dy - unit * dot(unit, dy)) * inverse_length};
}

// Returns the angle by which a typical ray deviates from the lobe's axis.
TESSERA_INLINE Float lobe_angle(Lobe lobe, const SpecularLobe& specular, const Wavefront& wavefront, int at) {
  return square(specular.roughness) * (reflects(lobe) ? 2.0f : abs(load(&wavefront.interactions.ior[at]) - 1.0f));
}

TESSERA_INLINE Float longer_of(const Differentials& d) { return sqrt(max(dot(d.dx, d.dx), dot(d.dy, d.dy))); }

// Returns `LobeWeights::blur_area`. Along each axis of the screen, the blur is the lobe's angle divided by the angle
// between the lobes of adjacent pixels. It is limited to the reach of the filter.
TESSERA_INLINE Float blur_area_of(Lobe lobe, const SpecularLobe& specular, const Wavefront& wavefront, int at) {
  const Float3 incoming = -to_eye_at(wavefront, at);
  const Differentials d_direction = unit_direction_differentials(wavefront.batch, at, incoming),
                      d_normal = load(wavefront.interactions.normal_differentials, at);
  const Refraction deflection(wavefront.interactions, at, incoming, specular.normal,
                              first_lanes(reflects(lobe) ? 0 : lanes));
  const auto blur = [&](const Float3& d_incoming, const Float3& d_surface) TESSERA_LAMBDA {
    const Float3 spread = deflection.differential(d_incoming, d_surface);
    return clamp(lobe_angle(lobe, specular, wavefront, at) * inverse_length(spread), 1.0f,
                 float{InterleavedPattern{}.side()});
  };
  return blur(d_direction.dx, d_normal.dx) * blur(d_direction.dy, d_normal.dy);
}

// `value` is small and not negative.
TESSERA_INLINE Int modulo(Int value, int divisor) {
  return value - truncate((to_float(value) + 0.5f) * (1 / static_cast<float>(divisor))) * divisor;
}

struct LobeRay {
  SpawnedRays spawned;
  Differentials d_direction;
};

TESSERA_INLINE LobeRay lobe_ray(Lobe lobe, const Float2& slope, const Wavefront& wavefront, int at) {
  const SurfaceInteractions& interactions = wavefront.interactions;
  const Float3 incoming = -to_eye_at(wavefront, at),
               medium = wavefront.batch.secondary ? load(wavefront.payloads.absorption, at) : splat(0.0f);
  const Differentials d_direction = unit_direction_differentials(wavefront.batch, at, incoming),
                      d_normal = load(interactions.normal_differentials, at);
  if (lobe == Lobe::pass_through)
    return {{spawn_rays(interactions, at, incoming, incoming, first_lanes(lanes), medium).rays, medium}, d_direction};

  const SpecularLobe specular = specular_lobe_of(lobe, wavefront, at);
  const Tangents tangents(specular.normal);
  const Float alpha = square(specular.roughness);
  const Float3 tilt = (tangents.tangent * slope.x + tangents.bitangent * slope.y) * alpha;
  const Float3 microfacet = keep_above(normalize(specular.normal + tilt), -incoming);
  const Refraction deflection(interactions, at, incoming, microfacet, first_lanes(reflects(lobe) ? 0 : lanes));

  // Each ray represents a part of the lobe. Its differentials are widened to that part, which blurs the textures it
  // hits.
  const Float width = lobe_angle(lobe, specular, wavefront, at) * inverse_sqrt(load(&wavefront.lobes.ray_count[at]));
  return {spawn_rays(interactions, at, incoming, deflection.outgoing(tilt, load(interactions.geometric_normal, at)),
                     deflection.crossed, medium),
          {deflection.differential(d_direction.dx, d_normal.dx) + tangents.tangent * width,
           deflection.differential(d_direction.dy, d_normal.dy) + tangents.bitangent * width}};
}

// Returns the environment's radiance for a ray that has hit nothing. A ray of a rough lobe reads the prefiltered map,
// at the width of its differentials.
TESSERA_INLINE Float3 escaped_radiance(const EnvironmentLight& environment, const Wavefront& child, int at) {
  const Float3 direction = load(child.batch.direction, at),
               d_direction = load(child.batch.direction_derivatives.dx, at);
  return select(split_fraction_at(child, at) == 1.0f,
                environment_radiance(environment, equirect_uv(environment, direction)),
                prefiltered_radiance(environment, direction, sqrt(sqrt(dot(d_direction, d_direction)))));
}

TESSERA_INLINE void store(const Compactor& chosen, const Differentials& value, PerSampleDifferentials& to, int at) {
  store(chosen, value.dx, to.dx, at);
  store(chosen, value.dy, to.dy, at);
}

// Returns the part of a surface's ambient light that its reflection rays stand for, which the scene can occlude. The
// resolve has added the ambient light to the emission, and what is not diffuse of it is specular.
TESSERA_INLINE Float3 specular_ambient(const Xyz& ambient, const Wavefront& wavefront, int at) {
  const GBuffer& gbuffer = wavefront.gbuffer;
  const Float3 arriving = broadcast(ambient) * load(&gbuffer.occlusion[at]);
  const Float3 not_diffuse = load(gbuffer.emission, at) - arriving * load(gbuffer.diffuse_albedo, at);
  return min(arriving * load(wavefront.lobes.weight, at), max(not_diffuse, splat(0.0f)));
}

}  // namespace

SpecularLobe specular_lobe_of(Lobe lobe, const Wavefront& wavefront, int at) {
  if (lobe == Lobe::reflection) return base_lobe(wavefront, at);
  if (lobe == Lobe::coat) return clearcoat_lobe(wavefront, at);
  if (lobe == Lobe::pass_through)
    return {splat(1.0f - load(&wavefront.gbuffer.alpha[at])), load(wavefront.interactions.geometric_normal, at), 0.0f};
  return {load(wavefront.interactions.transmission_color, at), load(wavefront.gbuffer.normal, at),
          load(&wavefront.gbuffer.roughness[at])};
}

void start_payloads(const Effects& effects, const BlendedLayer* layer, Wavefront& wavefront) {
  const int side = effects.supersampling;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    Float budget = 1.0f;
    if (layer != nullptr) {
      const Float weight = load(&layer->transmittance[at]) * load(&wavefront.gbuffer.alpha[at]);
      budget = select(active_at(wavefront, at), clamp(weight / full_budget_weight, min_budget, 1.0f), 1.0f);
    }
    store(Float(1.0f), &wavefront.payloads.specular_occlusion[at]);
    store(budget, &wavefront.payloads.importance[at]);
    store(budget * effects.pixel_fraction(), &wavefront.payloads.split_fraction[at]);
    const Int pixel = (lane_index() + at) & (block_pixels - 1),
              in_square = modulo(pixel_columns(pixel), side) + modulo(pixel_rows(pixel), side) * side;
    store((in_square + (layer != nullptr ? layer->number : 0)) * stratum_step, &wavefront.payloads.sample_offset[at]);
  }
}

void weight_lobes(const Effects& effects, Lobe lobe, Wavefront& wavefront, const Float3& tint) {
  wavefront.wanted = {};
  if ((lobe == Lobe::refraction && !wavefront.interactions.has_glass) ||
      (lobe == Lobe::coat && wavefront.layers.present.empty()))
    return;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const SpecularLobe specular = specular_lobe_of(lobe, wavefront, at);
    const Float3 weight = reflects(lobe) ? specular.albedo * specular.traced_weight() : specular.albedo;
    const Float strength = min(max_component(weight), 1.0f);
    const Float importance = strength * load(&wavefront.payloads.importance[at]);
    const Float kept = traced_fraction(effects, lobe, importance, wavefront, at);
    const Float budget = split_fraction_at(wavefront, at) * (reflects(lobe) ? max_reflected_rays : max_refracted_rays);
    const Float rays =
        at_least(budget * ramp(specular.roughness, mirror_roughness, blurred_roughness) * sqrt(strength), 1.0f);
    const Mask wanted = (lobe == Lobe::pass_through ? active_at(wavefront, at) : lit_at(wavefront, at)) & (kept > 0.0f);
    const Float own_rays = at_least(rays * own_ray_fraction * coverage_at(wavefront, at), 1.0f);
    const Mask rough = wanted & (rays > 1.0f);

    LobeWeights& lobes = wavefront.lobes;
    wavefront.wanted.add(at, to_bits(wanted));
    store(weight * tint * kept, lobes.weight, at);
    store(importance, &lobes.importance[at]);
    store(rays, &lobes.needed_rays[at]);
    store(!wavefront.batch.secondary && any(rough) ? select(rough, blur_area_of(lobe, specular, wavefront, at), 0.0f)
                                                   : 0.0f,
          &lobes.blur_area[at]);
    // Many rays count double, which saves rays at their hits. A few do not, since their hits would show bands.
    store(max(own_rays, 2.0f * own_rays - 3.0f), &lobes.ray_count[at]);
    store(own_rays, &lobes.traced_rays[at]);
    store(Int(0), &lobes.first_ray[at]);
    store(Float(0.0f), &lobes.inverse_distance[at]);
    for (PerSample<float>& channel : wavefront.incoming) store(Float(0.0f), &channel[at]);
  }
}

// The first hit inside a volume is only its far side, which says nothing about what shows through it.
Float blur_radius_of_hits(Lobe lobe, const Wavefront& wavefront, int at) {
  const Float angle = lobe_angle(lobe, specular_lobe_of(lobe, wavefront, at), wavefront, at);
  const Float parallax =
      longer_of(load(wavefront.interactions.position_differentials, at)) * load(&wavefront.lobes.inverse_distance[at]);
  const Mask sees_hits =
      first_lanes(reflects(lobe) ? lanes : 0) | (load(&wavefront.interactions.boundary[at]) == thin_wall);
  constexpr float tail = 2;  // The GGX lobe reaches well beyond its typical angle.
  return tail * angle / (select(sees_hits, parallax, 0.0f) + 1e-6f);
}

bool spawn_lobe_rays(Lobe lobe, int k, const Wavefront& wavefront, int number, int at, Wavefront& child) {
  if (!wavefront.chosen.has_any(at, lanes)) return false;
  const Float rays = load(&wavefront.lobes.traced_rays[at]), left = rays - static_cast<float>(k);
  const Mask active = from_bits(wavefront.chosen.from(at)) & (left > 0.0f);
  if (none(active)) return false;
  const Int ray = active & (load(&wavefront.lobes.first_ray[at]) + k);
  const MicrofacetSlope& slopes = microfacet_slopes().front();
  const auto [spawned, d_direction] =
      lobe_ray(lobe, {gather(&slopes.x, ray << 1), gather(&slopes.y, ray << 1)}, wavefront, at);

  const Compactor append(active);
  SampleBatch& batch = child.batch;
  RayPayloads& payloads = child.payloads;
  const int end = batch.count;
  store(append, spawned.rays.origin, batch.origin, end);
  store(append, spawned.rays.direction, batch.direction, end);
  store(append, load(wavefront.interactions.position_differentials, at), batch.origin_differentials, end);
  store(append, d_direction, batch.direction_derivatives, end);
  store(append, spawned.absorption, payloads.absorption, end);
  append(lane_index() + (number * batch_capacity + at), &payloads.parent[end]);
  append(min(left, 1.0f) / rays, &payloads.weight[end]);
  append(load(&wavefront.lobes.importance[at]), &payloads.importance[end]);
  append(split_fraction_at(wavefront, at) * branch_fraction(lobe, wavefront, at) / load(&wavefront.lobes.ray_count[at]),
         &payloads.split_fraction[end]);
  append(load(&wavefront.payloads.sample_offset[at]) + ray * stratum_step, &payloads.sample_offset[end]);
  append(load(&wavefront.payloads.specular_occlusion[at]), &payloads.specular_occlusion[end]);
  batch.count += count(active);
  return true;
}

void regularize_roughness(Wavefront& child) {
  for (int at = 0; at < child.batch.count; at += lanes) {
    const Differentials d_normal = load(child.interactions.normal_differentials, at);
    const Float variance =
        (dot(d_normal.dx, d_normal.dx) + dot(d_normal.dy, d_normal.dy)) * (1.0f - split_fraction_at(child, at));
    const Float roughness = load(&child.gbuffer.roughness[at]);
    store(lit_at(child, at) & (variance > 0.0f), sqrt(sqrt(min(square(square(roughness)) + variance, 1.0f))),
          &child.gbuffer.roughness[at]);
  }
}

void gather_incoming_radiance(const Snapshot& snapshot, Lobe lobe, const Wavefront& child, int count,
                              std::span<Wavefront> parents) {
  const Radiance& radiance = child.radiance;
  const float exposure = snapshot.effects.exposure;
  for (int at = 0; at < count; at += lanes) {
    const Mask hit = active_at(child, at);
    const Float ray_weight = load(&child.payloads.weight[at]);
    const Float3 throughput =
        fast_exp2(load(child.payloads.absorption, at) * -load(&child.gbuffer.depth[at])) * ray_weight;
    Float3 light = load(radiance.rgb, at) * select(load(&radiance.unlit[at]) == 0, exposure, 1.0f) * throughput;
    Float3 through =
        select(hit, radiance.has_transmittance ? load(radiance.transmittance, at) * throughput : splat(0.0f),
               splat(ray_weight));
    if (snapshot.background.shows_environment && !reflects(lobe) && !all(hit)) {
      light = select(hit, light, escaped_radiance(snapshot.shown_environment(), child, at) * (exposure * ray_weight));
      through = select(hit, through, splat(0.0f));
    }

    std::array<std::array<float, lanes>, std::tuple_size_v<IncomingRadiance>> found;
    store(clamp_radiance(light), found, 0);
    store(through, found, 0, 3);
    std::array<float, lanes> inverse_distances;
    store(select(hit, ray_weight / load(&child.gbuffer.depth[at]), 0.0f), inverse_distances.data());
    for (int lane = 0; lane < std::min(lanes, count - at); ++lane) {
      const unsigned parent = child.payloads.parent[at + lane];
      Wavefront& wavefront = parents[parent / batch_capacity];
      for (std::size_t c = 0; c < found.size(); ++c) wavefront.incoming[c][parent % batch_capacity] += found[c][lane];
      wavefront.lobes.inverse_distance[parent % batch_capacity] += inverse_distances[lane];
    }
  }
}

void add_incoming_radiance(const Snapshot& snapshot, Lobe lobe, Wavefront& wavefront) {
  if (wavefront.wanted.empty()) return;
  Radiance& radiance = wavefront.radiance;
  const bool had_through = radiance.has_transmittance;
  radiance.has_transmittance |= !reflects(lobe);
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask wanted = from_bits(wavefront.wanted.from(at));
    const Float3 weight = load(wavefront.lobes.weight, at), escaped = load(wavefront.incoming, at, 3);
    Float3 gain =
        load(wavefront.incoming, at) * select(load(&radiance.unlit[at]) == 0, 1 / snapshot.effects.exposure, 1.0f);
    if (!reflects(lobe)) {
      const Float kept = select(wanted, lobe == Lobe::pass_through ? 1.0f - weight.x : 1.0f, 1.0f);
      const Float3 before = had_through ? load(radiance.transmittance, at) * kept : splat(0.0f);
      store(load(radiance.rgb, at) * kept, radiance.rgb, at);
      store(select(wanted, saturate(before + weight * escaped), before), radiance.transmittance, at);
    } else if (const std::optional<EnvironmentLight>& environment = snapshot.lighting.environment;
               environment && any(wanted)) {
      // Image-based lighting has already added the environment's reflection, with a guess at how much of it arrives.
      // The rays that have escaped replace that guess.
      const Float guess = load(&wavefront.payloads.specular_occlusion[at]);
      gain += (escaped - splat(guess)) *
              prefiltered_radiance(*environment, specular_lobe_of(lobe, wavefront, at), to_eye_at(wavefront, at)) *
              load(&wavefront.gbuffer.occlusion[at]);
    }
    Float3 added = weight * gain;
    if (const std::optional<Xyz>& ambient = snapshot.lighting.ambient; ambient && lobe == Lobe::reflection)
      added += specular_ambient(*ambient, wavefront, at) * (escaped - splat(1.0f));
    add_radiance(wanted, added, wavefront, at);
  }
}

void terminate_refraction(const Snapshot& snapshot, Wavefront& wavefront) {
  weight_lobes(snapshot.effects, Lobe::refraction, wavefront);
  if (wavefront.wanted.empty()) return;
  const std::optional<EnvironmentLight>& environment = snapshot.lighting.environment;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float3 light = environment ? prefiltered_radiance(*environment, load(wavefront.batch.direction, at), 1.0f) *
                                           snapshot.effects.exposure
                                     : splat(1.0f);
    store(light, wavefront.incoming, at, environment ? 0 : 3);
  }
  add_incoming_radiance(snapshot, Lobe::refraction, wavefront);
}

TESSERA_SIMD_END
