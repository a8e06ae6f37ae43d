// Helpers that read one vector of a wavefront's surfaces, and add to their radiance.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"

TESSERA_SIMD_BEGIN

// The `active` lanes of the vector that starts at sample `at` of a wavefront.
struct LaneSubset {
  int at;
  Mask active;
};

TESSERA_INLINE Mask active_at(const Wavefront& wavefront, int at) {
  return load(&wavefront.batch.instance[at]) != no_instance;
}
TESSERA_INLINE Mask lit_at(const Wavefront& wavefront, int at) {
  return active_at(wavefront, at) & (load(&wavefront.gbuffer.roughness[at]) > unlit_roughness);
}

TESSERA_INLINE Float3 position_at(const Wavefront& wavefront, int at) {
  return load(wavefront.batch.origin, at) + load(wavefront.batch.direction, at) * load(&wavefront.gbuffer.depth[at]);
}

TESSERA_INLINE Float3 to_eye_at(const Wavefront& wavefront, int at) {
  return -normalize(load(wavefront.batch.direction, at));
}
TESSERA_INLINE Mask layered_at(const Wavefront& wavefront, int at) {
  return from_bits(wavefront.layers.present.from(at));
}

TESSERA_INLINE Float3 clamp_radiance(const Float3& radiance) {
  return {clamp(radiance.x, 0.0f, max_radiance), clamp(radiance.y, 0.0f, max_radiance),
          clamp(radiance.z, 0.0f, max_radiance)};
}

TESSERA_INLINE void add_radiance(Mask where, const Float3& more, Wavefront& wavefront, int at) {
  store(where, clamp_radiance(load(wavefront.radiance.rgb, at) + more), wavefront.radiance.rgb, at);
}

TESSERA_SIMD_END
