// Reading a vector of a wave's surfaces, and adding to their light.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"

TESSERA_SIMD_BEGIN

// Some lanes of a wave's vector.
struct Lanes {
  int at;
  Mask active;
};

TESSERA_INLINE Mask active_at(const Wave& wave, int at) { return load(&wave.batch.instance[at]) != no_instance; }
TESSERA_INLINE Mask lit_at(const Wave& wave, int at) {
  return active_at(wave, at) & (load(&wave.gbuffer.roughness[at]) > unlit_roughness);
}

TESSERA_INLINE Float3 position_at(const Wave& wave, int at) {
  return load(wave.batch.origin, at) + load(wave.batch.direction, at) * load(&wave.gbuffer.depth[at]);
}

TESSERA_INLINE Float3 to_eye_at(const Wave& wave, int at) { return -normalize(load(wave.batch.direction, at)); }
TESSERA_INLINE Mask layered_at(const Wave& wave, int at) { return from_bits(wave.layers.where.from(at)); }

TESSERA_INLINE Float3 bounded(const Float3& radiance) {
  return {clamp(radiance.x, 0.0f, most_radiance), clamp(radiance.y, 0.0f, most_radiance),
          clamp(radiance.z, 0.0f, most_radiance)};
}

TESSERA_INLINE void add_radiance(Mask where, const Float3& more, Wave& wave, int at) {
  store(where, bounded(load(wave.radiance.rgb, at) + more), wave.radiance.rgb, at);
}

TESSERA_SIMD_END
