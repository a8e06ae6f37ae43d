#include "shade/light/light_loop.simd.h"

#include <cstddef>
#include <limits>

#include "core/bits.h"
#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "shade/bsdf/brdf.simd.h"
#include "shade/bsdf/bsdf.simd.h"
#include "shade/light/environment_light.simd.h"
#include "shade/light/light_types.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The box around the surfaces of some waves, in every lane.
struct SurfaceBox {
  Float3 low, high;
};

TESSERA_INLINE SurfaceBox box_around(std::span<const Wave> waves) {
  Float3 low = splat(std::numeric_limits<float>::max()), high = -low;
  for (const Wave& wave : waves) {
    for (int at = 0; at < wave.batch.count; at += lanes) {
      const Mask active = active_at(wave, at);
      const Float3 position = position_at(wave, at);
      low = select(active, min(low, position), low);
      high = select(active, max(high, position), high);
    }
  }
  return {{min_lane(low.x), min_lane(low.y), min_lane(low.z)}, {max_lane(high.x), max_lane(high.y), max_lane(high.z)}};
}

template <class Reflector>
TESSERA_INLINE Float3 direct_light(const Lighting& lighting, const std::vector<const Lamp*>& lamps, const Wave& wave,
                                   int at, Mask lit) {
  const Reflector brdf(wave, at);
  Float3 sum = splat(0.0f);
  for (const Sun& sun : lighting.suns) {
    const Float3 to_light = broadcast(sun.to_light);
    if (none(lit & brdf.faces(to_light))) continue;
    sum += (sun.blur > 0 ? Reflector(wave, at, sun.blur).reflected(to_light) : brdf.reflected(to_light)) *
           broadcast(sun.irradiance);
  }
  if (lamps.empty()) return sum;
  const Float3 position = position_at(wave, at);
  for (const Lamp* lamp : lamps) {
    if (none(lit & (range_window(*lamp, position) > 0.0f) & brdf.faces(broadcast(lamp->position) - position))) continue;
    const Incidence arriving = incidence(*lamp, position);
    sum += brdf.reflected(arriving.to_light) * arriving.irradiance;
  }
  return sum;
}

}  // namespace

void cull_lamps(const std::vector<Lamp>& lamps, std::span<const Wave> waves, std::vector<const Lamp*>& nearby) {
  nearby.clear();
  if (lamps.empty()) return;
  const auto [low, high] = box_around(waves);
  const Float3 center = (low + high) * 0.5f;
  const Float radius = 0.5f * sqrt(dot(high - low, high - low));

  const int total = static_cast<int>(lamps.size());
  for (int first = 0; first < total; first += lanes) {
    const Offsets offsets(min(lane_index() + first, total - 1) * static_cast<int>(sizeof(Lamp) / sizeof(float)));
    const Quad sphere = gather(&lamps[0].position, offsets), cone = gather(&lamps[0].axis, offsets);
    const Float3 gap = max(max(low - xyz(sphere), xyz(sphere) - high), splat(0.0f));

    // The distance from the box's centre to the side of the cone, which is at most a half space.
    const Float3 to_center = center - xyz(sphere), aside = cross(to_center, xyz(cone));
    const Float outside = sqrt(dot(aside, aside)) * cone.w - dot(to_center, xyz(cone)) * sqrt(1.0f - cone.w * cone.w);
    const Mask reaches = first_lanes(total - first) & (dot(gap, gap) <= sphere.w * sphere.w) & (outside <= radius);
    for (const int lane : SetBits(to_bits(reaches))) nearby.push_back(&lamps[first + lane]);
  }
}

void light(const Snapshot& snapshot, Wave& wave, std::vector<const Lamp*>& nearby) {
  const Lighting& lighting = snapshot.lighting;
  const bool direct = !snapshot.effects.shadows && !(lighting.suns.empty() && lighting.lamps.empty());
  if (direct) cull_lamps(lighting.lamps, {&wave, 1}, nearby);
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask lit = lit_at(wave, at);
    Float3 sum = load(wave.gbuffer.emission, at);
    if (any(lit)) {
      Float3 reflected = direct ? direct_light<Brdf>(lighting, nearby, wave, at, lit) : splat(0.0f);
      if (const Mask layered = layered_at(wave, at); direct && any(layered)) [[unlikely]]
        reflected = select(layered, direct_light<Scatterer>(lighting, nearby, wave, at, layered), reflected);
      if (lighting.sky && !snapshot.effects.sky_shadows) reflected += reflected_sky(*lighting.sky, wave, at, 1.0f);
      sum = select(lit, sum + reflected, sum);
    }
    store(select(active_at(wave, at), bounded(sum), splat(0.0f)), wave.radiance.rgb, at);
    store(select(lit, Int(0), Int(1)), &wave.radiance.unlit[at]);
  }
  wave.radiance.has_through = false;
}

TESSERA_SIMD_END
