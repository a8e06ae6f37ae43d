// The light of one sun or lamp, or of the sky, in three steps around the tracing of its shadow rays.
#pragma once

#include "scene/rays.simd.h"
#include "shade/bsdf/brdf.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_types.simd.h"

TESSERA_SIMD_BEGIN

inline float blur_of(const Sun& sun) { return sun.blur; }
inline float blur_of(const Lamp& /*lamp*/) { return 0; }

TESSERA_INLINE Float3 reflected_at(const Wave& wave, int at, const Float3& to_light, float blur) {
  const Float3 plain = Brdf(wave, at, blur).reflected(to_light);
  if (!wave.layers.where.has_any(at, lanes)) [[likely]]
    return plain;
  return select(layered_at(wave, at), Scatterer(wave, at, blur).reflected(to_light), plain);
}

// Whether light from there can reach a surface that nothing else shades.
TESSERA_INLINE Mask can_reach(const Float3& to_light, const Float3& normal, const Float3& face, Float bulge) {
  return (dot(normal, to_light) > 0.0f) & ((dot(face, to_light) > 0.0f) | (bulge > 0.0f));
}

// Marks the samples that the light would reach if nothing else were in the way.
template <class Light>
void want_light(const Light& light, float exposure, Wave& wave) {
  // After a bounce, light that adds less to the picture is left out. It is one 8-bit step above black.
  constexpr float faintest = 0.0003f;
  wave.wanted = {};
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask lit = lit_at(wave, at);
    if (none(lit)) continue;
    const auto [to_light, irradiance] = incidence(light, position_at(wave, at));
    Mask reached = lit & (greatest(irradiance) > 0.0f) &
                   can_reach(to_light, load(wave.gbuffer.normal, at), load(wave.contacts.face, at),
                             load(&wave.contacts.bulge[at]));
    if (wave.batch.bounced && any(reached)) {
      const Float brightest = greatest(reflected_at(wave, at, to_light, blur_of(light)) * irradiance);
      reached &= brightest * exposure * load(&wave.lineage.importance[at]) > faintest;
    }
    wave.wanted.add(at, to_bits(reached));
  }
}

inline void want_light(const Sky& /*sky*/, float /*exposure*/, Wave& wave) {
  wave.wanted = {};
  for (int at = 0; at < wave.batch.count; at += lanes) wave.wanted.add(at, to_bits(lit_at(wave, at)));
}

TESSERA_INLINE Segments segments_to(const Sun& sun, const Float3& origin, Mask active) {
  return endless_rays(origin, broadcast(sun.to_light), active);
}

TESSERA_INLINE Segments segments_to(const Lamp& lamp, const Float3& origin, Mask active) {
  constexpr float short_of_lamp = 0.9999f;  // so that a lamp shines from the very surface of a ceiling
  return {{origin, broadcast(lamp.position) - origin}, 0.0f, short_of_lamp, active};
}

// Where rays to the light start. Near the edge of the light, the facets of a smooth shape would shade each other in
// steps, so there they start from the shape that the normals describe.
TESSERA_INLINE Float3 shadow_origin(const Float3& to_light, const Float3& position, const Float3& face, Float bulge) {
  constexpr float grazing = 0.1f;  // a cosine: more smooths coarser meshes, and moves more of other things' shadows
  return position + face * (bulge * saturate(1.0f - dot(face, to_light) * (1 / grazing)));
}

// `channels` of the arrivals are filled: 3, or 1 for all three.
template <class Light>
void add_light(const Light& light, int channels, Wave& wave) {
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float3 share = channels == 1 ? splat(load(&wave.arrivals[0][at])) : load(wave.arrivals, at);
    const Mask reached = from_bits(wave.wanted.from(at)) & (greatest(share) > 0.0f);
    if (none(reached)) continue;
    const auto [to_light, irradiance] = incidence(light, position_at(wave, at));
    add_radiance(reached, reflected_at(wave, at, to_light, blur_of(light)) * irradiance * share, wave, at);
  }
}

inline void add_light(const Sky& sky, int /*channels*/, Wave& wave) {
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask wanted = from_bits(wave.wanted.from(at));
    if (any(wanted)) add_radiance(wanted, reflected_sky(sky, wave, at, load(&wave.arrivals[0][at])), wave, at);
  }
}

TESSERA_SIMD_END
