#include "shade/light.simd.h"

#include <cstddef>
#include <limits>

#include "core/bits.h"
#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "shade/brdf.simd.h"
#include "shade/sky.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Far above white at any exposure in use, and far enough below infinity for sums and tone mapping.
constexpr float greatest_radiance = 1e18f;

TESSERA_INLINE Float3 position_at(const SampleBatch& batch, const GBuffer& gbuffer, int at) {
  return load(batch.origin, at) + load(batch.direction, at) * load(&gbuffer.depth[at]);
}

// The box around a batch's surfaces, in every lane.
struct SurfaceBox {
  Float3 low, high;
};

TESSERA_INLINE SurfaceBox box_around(const SampleBatch& batch, const GBuffer& gbuffer) {
  Float3 low = splat(std::numeric_limits<float>::max()), high = -low;
  for (int at = 0; at < batch.count; at += lanes) {
    const Mask active = load(&batch.instance[at]) != no_instance;
    const Float3 position = position_at(batch, gbuffer, at);
    low = select(active, min(low, position), low);
    high = select(active, max(high, position), high);
  }
  return {{min_lane(low.x), min_lane(low.y), min_lane(low.z)}, {max_lane(high.x), max_lane(high.y), max_lane(high.z)}};
}

// Lists the lamps whose range and cone reach the batch's surfaces.
void cull_lamps(const std::vector<Lamp>& lamps, const SampleBatch& batch, const GBuffer& gbuffer,
                std::vector<const Lamp*>& nearby) {
  nearby.clear();
  if (lamps.empty()) return;
  const auto [low, high] = box_around(batch, gbuffer);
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

// The falloff is the one that KHR_lights_punctual recommends.
TESSERA_INLINE void add_lamp(const Lamp& lamp, const Brdf& brdf, const Float3& position, Mask lit, Float3& sum) {
  const Float3 offset = broadcast(lamp.position) - position;
  const Float distance2 = dot(offset, offset), window = 1.0f - square(distance2 * lamp.inverse_range2);
  if (none(lit & (window > 0.0f))) return;
  const Float inverse_distance = inverse_sqrt(distance2 + least_length2);
  const Float3 to_light = offset * inverse_distance;
  Float falloff = max(window, 0.0f) * square(inverse_distance);
  if (lamp.cone_scale != 0)
    falloff *= square(saturate(lamp.cone_offset - dot(to_light, broadcast(lamp.axis)) * lamp.cone_scale));
  sum += brdf.reflected(to_light) * (broadcast(lamp.intensity) * falloff);
}

TESSERA_INLINE Float3 reflected_light(const Lighting& lighting, const std::vector<const Lamp*>& lamps,
                                      const SampleBatch& batch, const GBuffer& gbuffer, int at, Mask lit) {
  const Float3 color = load(gbuffer.color, at), specular = load(gbuffer.specular, at),
               normal = load(gbuffer.normal, at);
  const Float3 to_eye = -normalize(load(batch.direction, at));
  const Float roughness = load(&gbuffer.roughness[at]);
  const Brdf brdf(color, specular, roughness, normal, to_eye);

  Float3 sum = splat(0.0f);
  if (lighting.sky) sum = reflected_sky(color, specular, roughness, normal, to_eye) * load(&gbuffer.occlusion[at]);
  for (const Sun& sun : lighting.suns) sum += brdf.reflected(broadcast(sun.to_light)) * broadcast(sun.irradiance);
  if (!lamps.empty()) {
    const Float3 position = position_at(batch, gbuffer, at);
    for (const Lamp* lamp : lamps) add_lamp(*lamp, brdf, position, lit, sum);
  }
  return sum;
}

TESSERA_INLINE Float bounded(Mask active, Float value) {
  return select(active, clamp(value, 0.0f, greatest_radiance), 0.0f);
}

}  // namespace

void light(const Lighting& lighting, const SampleBatch& batch, const GBuffer& gbuffer, std::vector<const Lamp*>& nearby,
           Radiance& radiance) {
  cull_lamps(lighting.lamps, batch, gbuffer, nearby);
  for (int at = 0; at < batch.count; at += lanes) {
    const Mask active = load(&batch.instance[at]) != no_instance;
    const Mask lit = active & (load(&gbuffer.roughness[at]) > unlit_roughness);
    Float3 sum = load(gbuffer.emission, at);
    if (any(lit)) sum = select(lit, sum + reflected_light(lighting, nearby, batch, gbuffer, at, lit), sum);
    store({bounded(active, sum.x), bounded(active, sum.y), bounded(active, sum.z)}, radiance.rgb, at);
    store(select(lit, Int(0), Int(1)), &radiance.unlit[at]);
  }
}

TESSERA_SIMD_END
