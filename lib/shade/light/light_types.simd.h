// The light that a sun or a lamp sends to a point, if nothing is in the way.
#pragma once

#include "core/math.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

struct Incidence {
  Float3 to_light;    // of unit length
  Float3 irradiance;  // on a surface that faces the light
};

TESSERA_INLINE Incidence incidence(const Sun& sun, const Float3& /*position*/) {
  return {broadcast(sun.to_light), broadcast(sun.irradiance)};
}

// Above 0 within the lamp's range.
TESSERA_INLINE Float range_window(const Lamp& lamp, const Float3& position) {
  const Float3 offset = broadcast(lamp.position) - position;
  return 1.0f - square(dot(offset, offset) * lamp.inverse_range2);
}

// The falloff is the one that KHR_lights_punctual recommends.
TESSERA_INLINE Incidence incidence(const Lamp& lamp, const Float3& position) {
  const Float3 offset = broadcast(lamp.position) - position;
  const Float inverse_distance = inverse_sqrt(dot(offset, offset) + least_length2);
  const Float3 to_light = offset * inverse_distance;
  Float falloff = max(range_window(lamp, position), 0.0f) * square(inverse_distance);
  if (lamp.cone_scale != 0)
    falloff *= square(saturate(lamp.cone_offset - dot(to_light, broadcast(lamp.axis)) * lamp.cone_scale));
  return {to_light, broadcast(lamp.intensity) * falloff};
}

TESSERA_SIMD_END
