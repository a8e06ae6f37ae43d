// The types of delta light. Each type has one overload of each function here, and the light loop, the shadow rays, the
// shadow catcher and the path tracer's light sampling are written once for all types.
#pragma once

#include <limits>
#include <numbers>

#include "scene/rays.simd.h"
#include "scene/snapshot.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/random.simd.h"

TESSERA_SIMD_BEGIN

// The light that arrives at a point if nothing occludes it.
struct IncidentLight {
  Float3 to_light;    // A unit vector.
  Float3 irradiance;  // The irradiance on a surface that faces the light.
};

// A cheap, conservative test that lets the light loop skip a light.
struct LightReach {
  Float3 to_light;  // A vector of any length.
  Mask in_range;
};

// ---- Directional lights

TESSERA_INLINE IncidentLight incident_light(const DirectionalLight& light, const Float3& /*position*/) {
  return {broadcast(light.to_light), broadcast(light.irradiance)};
}

TESSERA_INLINE LightReach reach_of(const DirectionalLight& light, const Float3& /*position*/) {
  return {broadcast(light.to_light), first_lanes(lanes)};
}

TESSERA_INLINE Segments shadow_segments(const DirectionalLight& light, const Float3& origin, Mask active) {
  Segments segments = unbounded_rays(origin, broadcast(light.to_light), active);
  if (light.shadow_plane) segments.end = max(*light.shadow_plane - dot(origin, broadcast(light.to_light)), 0.0f);
  if (!light.casts_shadows) segments.end = 0.0f;
  return segments;
}

// Returns what the light's angular size adds to the square of GGX's alpha.
inline float alpha2_offset_of(const DirectionalLight& light) { return light.alpha2_offset; }

// ---- Punctual lights: point and spot

// Returns the window function of the light's range, which is above 0 within the range.
TESSERA_INLINE Float range_window(const PunctualLight& light, const Float3& position) {
  const Float3 offset = broadcast(light.position) - position;
  return 1.0f - square(dot(offset, offset) * light.inverse_range2);
}

TESSERA_INLINE Float distance_falloff(const PunctualLight& light, Float inverse_distance) {
  const Float inverse_square = square(inverse_distance);
  if (!light.attenuation) return inverse_square;
  const auto [constant, linear, quadratic] = *light.attenuation;
  return inverse_square / (constant * inverse_square + linear * inverse_distance + quadratic);
}

// By default, the falloff is the one that KHR_lights_punctual recommends.
TESSERA_INLINE IncidentLight incident_light(const PunctualLight& light, const Float3& position) {
  const Float3 offset = broadcast(light.position) - position;
  const Float inverse_distance = inverse_sqrt(dot(offset, offset) + min_length2);
  const Float3 to_light = offset * inverse_distance;
  Float falloff = max(range_window(light, position), 0.0f) * distance_falloff(light, inverse_distance);
  if (light.cone_scale != 0)
    falloff *= square(saturate(light.cone_offset - dot(to_light, broadcast(light.axis)) * light.cone_scale));
  return {to_light, broadcast(light.intensity) * falloff};
}

TESSERA_INLINE LightReach reach_of(const PunctualLight& light, const Float3& position) {
  return {broadcast(light.position) - position, range_window(light, position) > 0.0f};
}

TESSERA_INLINE Segments shadow_segments(const PunctualLight& light, const Float3& origin, Mask active) {
  // The ray stops short of the light, so that a light in the very surface of a ceiling is not occluded by it.
  constexpr float short_of_light = 0.9999f;
  return {{origin, broadcast(light.position) - origin}, 0.0f, light.casts_shadows ? short_of_light : 0.0f, active};
}

inline float alpha2_offset_of(const PunctualLight& /*light*/) { return 0; }

// ---- Soft shadows

// Returns the shadow ray towards a point of a light's disk. `random` lies in the unit square, which covers the disk
// uniformly.
TESSERA_INLINE Segments shadow_segments(const auto& light, const Float3& origin, const Float2& random, Mask active) {
  Segments segments = shadow_segments(light, origin, active);
  if (light.radius == 0) return segments;
  const Tangents across(normalize(segments.rays.direction));
  segments.rays.direction +=
      (across.tangent * cos_turns(random.y) + across.bitangent * sin_turns(random.y)) * (sqrt(random.x) * light.radius);
  return segments;
}

// The rays of a penumbra, which set the steps in its gradient. To find the penumbra, the pixels of each cell first
// divide as many among them.
constexpr int penumbra_rays = 64, penumbra_probes = penumbra_rays / pixels_per_cell;

// Returns one of the `penumbra_rays` points of a Fibonacci spiral.
TESSERA_INLINE Float2 penumbra_point(int index) {
  const auto k = static_cast<float>(index);
  return {(k + 0.5f) / penumbra_rays, k * (std::numbers::phi_v<float> - 1)};
}

// Returns a point of Roberts's R2 sequence. Any run of consecutive points covers the unit square evenly.
TESSERA_INLINE Float2 r2_point(Int index) {
  const auto coordinate = [&](unsigned step) TESSERA_LAMBDA {
    return unit_float(index * static_cast<int>(step) + std::numeric_limits<int>::min());
  };
  return {coordinate(0xc13fa9a9), coordinate(0x91e10da6)};
}

// ---- Lists of lights

// Calls `visit(light, number)` for each light, with numbers from 0.
TESSERA_INLINE void for_each_light(const LightList& lights, const auto& visit) {
  int number = 0;
  for (const DirectionalLight& light : lights.directional) visit(light, number++);
  for (const PunctualLight& light : lights.punctual) visit(light, number++);
}

// A single light acts as a list of one.
TESSERA_INLINE void for_each_light(const auto& light, const auto& visit) { visit(light, 0); }

TESSERA_SIMD_END
