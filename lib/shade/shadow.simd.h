// The light of one sun or lamp, in three steps around the tracing of its shadow rays.
#pragma once

#include <limits>

#include "scene/rays.simd.h"
#include "shade/incidence.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// Marks the samples that the light would reach if nothing else were in the way.
template <class Light>
void want_light(const Light& light, float exposure, Wave& wave) {
  // After a bounce, light that adds less to the picture is left out. It is one 8-bit step above black.
  constexpr float faintest = 0.0003f;
  wave.wanted = {};
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const auto [to_light, irradiance] = incidence(light, position_at(wave, at));
    const Mask over_triangle =
        (dot(load(wave.contacts.face, at), to_light) > 0.0f) | (load(&wave.contacts.bulge[at]) > 0.0f);
    const Mask faces = dot(load(wave.gbuffer.normal, at), to_light) > 0.0f;
    Mask reached = lit_at(wave, at) & faces & over_triangle & (greatest(irradiance) > 0.0f);
    if (wave.batch.bounced && any(reached)) {
      const Float brightest = greatest(Brdf(surface_at(wave, at)).reflected(to_light) * irradiance);
      reached &= brightest * exposure * load(&wave.lineage.importance[at]) > faintest;
    }
    wave.wanted.add(at, to_bits(reached));
  }
}

TESSERA_INLINE Segments segments_to(const Sun& sun, const Float3& origin, Mask active) {
  return {{origin, broadcast(sun.to_light)}, 0.0f, std::numeric_limits<float>::infinity(), active};
}

TESSERA_INLINE Segments segments_to(const Lamp& lamp, const Float3& origin, Mask active) {
  constexpr float short_of_lamp = 0.9999f;  // so that a lamp shines from the very surface of a ceiling
  return {{origin, broadcast(lamp.position) - origin}, 0.0f, short_of_lamp, active};
}

// Where rays to the light start. Near the edge of the light, the facets of a smooth shape would shade each other in
// steps, so there they start from the shape that the normals describe.
template <class Light>
TESSERA_INLINE Float3 shadow_origin(const Light& light, const Float3& position, const Float3& face, Float bulge) {
  constexpr float grazing = 0.1f;  // a cosine: more smooths coarser meshes, and moves more of other things' shadows

  const Float height = dot(face, incidence(light, position).to_light);
  return position + face * (bulge * saturate(1.0f - height * (1 / grazing)));
}

// `channels` of the arrivals are filled: 3, or 1 for all three.
template <class Light>
void add_light(const Light& light, int channels, Wave& wave) {
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Float3 share = channels == 1 ? splat(load(&wave.arrivals[0][at])) : load(wave.arrivals, at);
    const Mask reached = from_bits(wave.wanted.from(at)) & (greatest(share) > 0.0f);
    if (none(reached)) continue;
    const auto [to_light, irradiance] = incidence(light, position_at(wave, at));
    add_radiance(reached, Brdf(surface_at(wave, at)).reflected(to_light) * irradiance * share, wave, at);
  }
}

TESSERA_SIMD_END
