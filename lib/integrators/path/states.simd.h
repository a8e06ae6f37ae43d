#pragma once

#include "core/bits.h"
#include "integrators/path/states.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// A vector of paths.
struct Paths {
  // The bits of `flags`. Above them is the region of the `LightDistribution` in which the ray starts.
  static constexpr int sees_background = 1;  // The path has met nothing but glass.
  static constexpr int has_wavelength = 2;   // The path has met dispersion, and carries one wavelength.
  static constexpr int flag_bits = 2;

  [[nodiscard]] TESSERA_INLINE Mask has(int flag) const { return (flags & flag) != 0; }
  [[nodiscard]] TESSERA_INLINE Int regions() const { return flags >> flag_bits; }

  Rays rays;          // The directions have unit length.
  Float3 throughput;  // The factor on the radiance that the ray finds.
  Float3 absorption;  // The absorption coefficient of the medium that the ray travels through.
  Float pdf;          // The density of such rays, or 0 if light sampling cannot find their directions.
  // The throughput times the albedo at the path's first rough surface, which is the scale of the pixel's value. It is 0
  // until then.
  Float reference;
  Int slot, flags;
};

TESSERA_INLINE Float4 with(const Float3& value, Float last) { return {value.x, value.y, value.z, last}; }

TESSERA_INLINE void store(const Paths& paths, PathStates& states, int at) {
  store(with(paths.rays.origin, paths.pdf), states[0][at].data());
  store(with(paths.rays.direction, paths.reference), states[1][at].data());
  store(with(paths.throughput, float_of_bits(paths.slot)), states[2][at].data());
  store(with(paths.absorption, float_of_bits(paths.flags)), states[3][at].data());
}

TESSERA_INLINE Paths gather_paths(const PathStates& states, Int paths) {
  const Offsets offsets(paths << 2);
  const Float4 origin = gather(states[0].data(), offsets), direction = gather(states[1].data(), offsets),
               throughput = gather(states[2].data(), offsets), absorption = gather(states[3].data(), offsets);
  return {{xyz(origin), xyz(direction)}, xyz(throughput),      xyz(absorption), origin.w, direction.w,
          bits_of(throughput.w),         bits_of(absorption.w)};
}

// Calls `visit(indices, active)` for each vector of the first `count` indices. Idle lanes repeat a valid index.
TESSERA_INLINE void for_each_vector(const auto& indices, int count, const auto& visit) {
  for (int at = 0; at < count; at += lanes) {
    const Mask active = first_lanes(count - at);
    visit(select(active, load(&indices[at]), indices[0]), active);
  }
}

// Calls `update(value, lane's value)` for the slot of each chosen lane.
TESSERA_INLINE void scatter(const Float4& value, Int slot, Mask where, PathSamples::Values& to, const auto& update) {
  Aligned<Xyzw, lanes> values;
  store(value, values[0].data());
  const Offsets slots(slot);
  for (const int lane : SetBits(to_bits(where))) update(to[slots.at[lane]], values[lane]);
}

TESSERA_INLINE void scatter_set(const Float4& value, Int slot, Mask where, PathSamples::Values& to) {
  scatter(value, slot, where, to, [](Xyzw& old, const Xyzw& next) TESSERA_LAMBDA { old = next; });
}

TESSERA_INLINE void scatter_add(const Float4& value, Int slot, Mask where, PathSamples::Values& to) {
  scatter(value, slot, where, to, [](Xyzw& sum, const Xyzw& more) TESSERA_LAMBDA {
    sum = {sum[0] + more[0], sum[1] + more[1], sum[2] + more[2], sum[3] + more[3]};
  });
}

TESSERA_SIMD_END
