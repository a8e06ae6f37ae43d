// The light of one sun or lamp, or of the sky, in three steps around the tracing of its shadow rays.
#pragma once

#include "scene/rays.simd.h"
#include "shade/bsdf/brdf.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_types.simd.h"

TESSERA_SIMD_BEGIN

inline float blur_of(const DirectionalLight& light) { return light.blur; }
inline float blur_of(const PunctualLight& /*light*/) { return 0; }

TESSERA_INLINE Float3 reflected_at(const Wavefront& wavefront, int at, const Float3& to_light, float blur) {
  const Float3 plain = Brdf(wavefront, at, blur).eval(to_light);
  if (!wavefront.layers.where.has_any(at, lanes)) [[likely]]
    return plain;
  return select(layered_at(wavefront, at), Bsdf(wavefront, at, blur).eval(to_light), plain);
}

// Whether light from there can reach a surface that nothing else shades.
TESSERA_INLINE Mask can_reach(const Float3& to_light, const Float3& normal, const Float3& face,
                              Float terminator_offset) {
  return (dot(normal, to_light) > 0.0f) & ((dot(face, to_light) > 0.0f) | (terminator_offset > 0.0f));
}

// Marks the samples that the light would reach if nothing else were in the way.
template <class Light>
void want_light(const Light& light, float exposure, Wavefront& wavefront) {
  // After a bounce, light that adds less to the picture is left out. It is one 8-bit step above black.
  constexpr float faintest = 0.0003f;
  wavefront.wanted = {};
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask lit = lit_at(wavefront, at);
    if (none(lit)) continue;
    const auto [to_light, irradiance] = incident_light(light, position_at(wavefront, at));
    Mask reached = lit & (max_component(irradiance) > 0.0f) &
                   can_reach(to_light, load(wavefront.gbuffer.normal, at), load(wavefront.interactions.face, at),
                             load(&wavefront.interactions.terminator_offset[at]));
    if (wavefront.batch.secondary && any(reached)) {
      const Float brightest = max_component(reflected_at(wavefront, at, to_light, blur_of(light)) * irradiance);
      reached &= brightest * exposure * load(&wavefront.payloads.importance[at]) > faintest;
    }
    wavefront.wanted.add(at, to_bits(reached));
  }
}

inline void want_light(const EnvironmentLight& /*environment*/, float /*exposure*/, Wavefront& wavefront) {
  wavefront.wanted = {};
  for (int at = 0; at < wavefront.batch.count; at += lanes) wavefront.wanted.add(at, to_bits(lit_at(wavefront, at)));
}

TESSERA_INLINE Segments shadow_segments(const DirectionalLight& light, const Float3& origin, Mask active) {
  return unbounded_rays(origin, broadcast(light.to_light), active);
}

TESSERA_INLINE Segments shadow_segments(const PunctualLight& light, const Float3& origin, Mask active) {
  constexpr float short_of_light = 0.9999f;  // so that a lamp shines from the very surface of a ceiling
  return {{origin, broadcast(light.position) - origin}, 0.0f, short_of_light, active};
}

// Where rays to the light start. Near the edge of the light, the facets of a smooth shape would shade each other in
// steps, so there they start from the shape that the normals describe.
TESSERA_INLINE Float3 shadow_origin(const Float3& to_light, const Float3& position, const Float3& face,
                                    Float terminator_offset) {
  constexpr float grazing = 0.1f;  // a cosine: more smooths coarser meshes, and moves more of other things' shadows
  return position + face * (terminator_offset * saturate(1.0f - dot(face, to_light) * (1 / grazing)));
}

// `channels` of the arrivals are filled: 3, or 1 for all three.
template <class Light>
void add_light(const Light& light, int channels, Wavefront& wavefront) {
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Float3 share = channels == 1 ? splat(load(&wavefront.incoming[0][at])) : load(wavefront.incoming, at);
    const Mask reached = from_bits(wavefront.wanted.from(at)) & (max_component(share) > 0.0f);
    if (none(reached)) continue;
    const auto [to_light, irradiance] = incident_light(light, position_at(wavefront, at));
    add_radiance(reached, reflected_at(wavefront, at, to_light, blur_of(light)) * irradiance * share, wavefront, at);
  }
}

inline void add_light(const EnvironmentLight& environment, int /*channels*/, Wavefront& wavefront) {
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask wanted = from_bits(wavefront.wanted.from(at));
    if (any(wanted))
      add_radiance(wanted, image_based_lighting(environment, wavefront, at, load(&wavefront.incoming[0][at])),
                   wavefront, at);
  }
}

TESSERA_SIMD_END
