// Direct lighting. There is one light loop, which takes its source of visibility: none, or traced shadow rays.
#pragma once

#include "core/wavefront.h"
#include "scene/snapshot.h"
#include "shade/bsdf/brdf.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/light_types.simd.h"

TESSERA_SIMD_BEGIN

// A source of visibility tells the light loop how much of light `number` arrives at the vector of samples at `at`.
// `reaches` gives the lanes that get any of it, and `attenuate` scales the light's contribution.

// The source of visibility for lights that cast no shadows.
struct Unoccluded {
  [[nodiscard]] TESSERA_INLINE static Mask reaches(int /*number*/, int /*at*/) { return first_lanes(lanes); }
  [[nodiscard]] TESSERA_INLINE static Float3 attenuate(const Float3& light, int /*number*/, int /*at*/) {
    return light;
  }
};

// The source of visibility that reads what shadow rays have found for a group of lights.
struct TracedShadows {
  [[nodiscard]] TESSERA_INLINE Mask reaches(int number, int at) const {
    return max_component(transmittance(number, at)) > 0.0f;
  }
  [[nodiscard]] TESSERA_INLINE Float3 attenuate(const Float3& light, int number, int at) const {
    return select(reaches(number, at), light * transmittance(number, at), splat(0.0f));
  }
  [[nodiscard]] TESSERA_INLINE Float3 transmittance(int number, int at) const {
    const PerSample3& values = wavefront.light_visibility[number];
    return channels == 1 ? splat(load(&values[0][at])) : load(values, at);
  }

  const Wavefront& wavefront;
  int channels;  // It is 3 if glass can colour the shadows, and otherwise 1.
};

// The light loop, for one model of the surface: `Brdf` or `Bsdf`.
template <class Model>
TESSERA_INLINE Float3 sum_lights(const auto& lights, const auto& visibility, const Wavefront& wavefront, int at,
                                 Mask active) {
  const Model surface(wavefront, at);
  const Float3 position = position_at(wavefront, at);
  Float3 sum = splat(0.0f);
  for_each_light(lights, [&](const auto& light, int number) TESSERA_LAMBDA {
    const LightReach reach = reach_of(light, position);
    if (none(active & reach.in_range & surface.faces(reach.to_light) & visibility.reaches(number, at))) return;
    const IncidentLight incident = incident_light(light, position);
    const Float3 reflectance = alpha2_offset_of(light) > 0
                                   ? Model(wavefront, at, alpha2_offset_of(light)).eval(incident.to_light)
                                   : surface.eval(incident.to_light);
    sum += visibility.attenuate(reflectance * incident.irradiance, number, at);
  });
  return sum;
}

// Returns the radiance that the `lit` samples of the vector at `at` reflect of a `LightList`, or of a single light.
TESSERA_INLINE Float3 direct_lighting(const auto& lights, const auto& visibility, const Wavefront& wavefront, int at,
                                      Mask lit) {
  const Float3 plain = sum_lights<Brdf>(lights, visibility, wavefront, at, lit);
  const Mask layered = layered_at(wavefront, at);
  if (none(layered)) [[likely]]
    return plain;
  return select(layered, sum_lights<Bsdf>(lights, visibility, wavefront, at, layered), plain);
}

// Starts the radiance of a resolved wavefront with all that needs no rays: the emission, and the lights and the
// environment if they cast no shadows in this frame. Idle samples get no radiance. `nearby` is scratch memory.
void start_radiance(const Snapshot& snapshot, Wavefront& wavefront, LightList& nearby);

// Adds a group of lights whose visibility is in `Wavefront::light_visibility`, with that many `channels`.
void add_shadowed_lights(const LightList& group, int channels, Wavefront& wavefront);

// Adds image-based lighting, with the ambient occlusion that is in the first channel of `Wavefront::incoming`.
void add_shadowed_environment(const EnvironmentLight& environment, Wavefront& wavefront);

TESSERA_SIMD_END
