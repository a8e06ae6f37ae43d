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

TESSERA_INLINE SurfaceBox box_around(std::span<const Wavefront> wavefronts) {
  Float3 low = splat(std::numeric_limits<float>::max()), high = -low;
  for (const Wavefront& wavefront : wavefronts) {
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      const Mask active = active_at(wavefront, at);
      const Float3 position = position_at(wavefront, at);
      low = select(active, min(low, position), low);
      high = select(active, max(high, position), high);
    }
  }
  return {{min_lane(low.x), min_lane(low.y), min_lane(low.z)}, {max_lane(high.x), max_lane(high.y), max_lane(high.z)}};
}

template <class Reflector>
TESSERA_INLINE Float3 direct_light(const Lighting& lighting, const std::vector<const PunctualLight*>& lamps,
                                   const Wavefront& wavefront, int at, Mask lit) {
  const Reflector brdf(wavefront, at);
  Float3 sum = splat(0.0f);
  for (const DirectionalLight& light : lighting.directional) {
    const Float3 to_light = broadcast(light.to_light);
    if (none(lit & brdf.faces(to_light))) continue;
    sum += (light.blur > 0 ? Reflector(wavefront, at, light.blur).eval(to_light) : brdf.eval(to_light)) *
           broadcast(light.irradiance);
  }
  if (lamps.empty()) return sum;
  const Float3 position = position_at(wavefront, at);
  for (const PunctualLight* light : lamps) {
    if (none(lit & (range_window(*light, position) > 0.0f) & brdf.faces(broadcast(light->position) - position)))
      continue;
    const IncidentLight arriving = incident_light(*light, position);
    sum += brdf.eval(arriving.to_light) * arriving.irradiance;
  }
  return sum;
}

}  // namespace

void cull_punctual_lights(const std::vector<PunctualLight>& lamps, std::span<const Wavefront> wavefronts,
                          std::vector<const PunctualLight*>& nearby) {
  nearby.clear();
  if (lamps.empty()) return;
  const auto [low, high] = box_around(wavefronts);
  const Float3 center = (low + high) * 0.5f;
  const Float radius = 0.5f * sqrt(dot(high - low, high - low));

  const int total = static_cast<int>(lamps.size());
  for (int first = 0; first < total; first += lanes) {
    const Offsets offsets(min(lane_index() + first, total - 1) *
                          static_cast<int>(sizeof(PunctualLight) / sizeof(float)));
    const Float4 sphere = gather(&lamps[0].position, offsets), cone = gather(&lamps[0].axis, offsets);
    const Float3 gap = max(max(low - xyz(sphere), xyz(sphere) - high), splat(0.0f));

    // The distance from the box's centre to the side of the cone, which is at most a half space.
    const Float3 to_center = center - xyz(sphere), aside = cross(to_center, xyz(cone));
    const Float outside = sqrt(dot(aside, aside)) * cone.w - dot(to_center, xyz(cone)) * sqrt(1.0f - cone.w * cone.w);
    const Mask reaches = first_lanes(total - first) & (dot(gap, gap) <= sphere.w * sphere.w) & (outside <= radius);
    for (const int lane : SetBits(to_bits(reaches))) nearby.push_back(&lamps[first + lane]);
  }
}

void light(const Snapshot& snapshot, Wavefront& wavefront, std::vector<const PunctualLight*>& nearby) {
  const Lighting& lighting = snapshot.lighting;
  const bool direct = !snapshot.effects.shadows && !(lighting.directional.empty() && lighting.punctual.empty());
  if (direct) cull_punctual_lights(lighting.punctual, {&wavefront, 1}, nearby);
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask lit = lit_at(wavefront, at);
    Float3 sum = load(wavefront.gbuffer.emission, at);
    if (any(lit)) {
      Float3 reflected = direct ? direct_light<Brdf>(lighting, nearby, wavefront, at, lit) : splat(0.0f);
      if (const Mask layered = layered_at(wavefront, at); direct && any(layered)) [[unlikely]]
        reflected = select(layered, direct_light<Bsdf>(lighting, nearby, wavefront, at, layered), reflected);
      if (lighting.environment && !snapshot.effects.environment_shadows)
        reflected += image_based_lighting(*lighting.environment, wavefront, at, 1.0f);
      sum = select(lit, sum + reflected, sum);
    }
    store(select(active_at(wavefront, at), bounded(sum), splat(0.0f)), wavefront.radiance.rgb, at);
    store(select(lit, Int(0), Int(1)), &wavefront.radiance.unlit[at]);
  }
  wavefront.radiance.has_through = false;
}

TESSERA_SIMD_END
