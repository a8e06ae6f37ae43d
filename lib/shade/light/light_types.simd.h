// The light that a sun or a lamp sends to a point, if nothing is in the way.
#pragma once

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct IncidentLight {
  Float3 to_light;    // of unit length
  Float3 irradiance;  // on a surface that faces the light
};

TESSERA_INLINE IncidentLight incident_light(const DirectionalLight& light, const Float3& /*position*/) {
  return {broadcast(light.to_light), broadcast(light.irradiance)};
}

// Above 0 within the lamp's range.
TESSERA_INLINE Float range_window(const PunctualLight& light, const Float3& position) {
  const Float3 offset = broadcast(light.position) - position;
  return 1.0f - square(dot(offset, offset) * light.inverse_range2);
}

// The falloff is the one that KHR_lights_punctual recommends.
TESSERA_INLINE IncidentLight incident_light(const PunctualLight& light, const Float3& position) {
  const Float3 offset = broadcast(light.position) - position;
  const Float inverse_distance = inverse_sqrt(dot(offset, offset) + min_length2);
  const Float3 to_light = offset * inverse_distance;
  Float falloff = max(range_window(light, position), 0.0f) * square(inverse_distance);
  if (light.cone_scale != 0)
    falloff *= square(saturate(light.cone_offset - dot(to_light, broadcast(light.axis)) * light.cone_scale));
  return {to_light, broadcast(light.intensity) * falloff};
}

TESSERA_SIMD_END
