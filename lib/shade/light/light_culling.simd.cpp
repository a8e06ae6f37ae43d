#include "shade/light/light_culling.simd.h"

#include <limits>

#include "core/bits.h"
#include "core/math.simd.h"
#include "core/shuffle.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// The bounding box of the surfaces of some wavefronts. Every lane holds the same box.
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

void cull_punctual_lights(const std::vector<PunctualLight>& punctual, std::span<const Wavefront> wavefronts,
                          LightList& nearby) {
  if (punctual.empty()) return;
  const auto [low, high] = box_around(wavefronts);
  const Float3 center = (low + high) * 0.5f;
  const Float radius = 0.5f * sqrt(dot(high - low, high - low));

  const int total = static_cast<int>(punctual.size());
  for (int first = 0; first < total; first += lanes) {
    const Offsets offsets(min(lane_index() + first, total - 1) *
                          static_cast<int>(sizeof(PunctualLight) / sizeof(float)));
    const Float4 sphere = gather(&punctual[0].position, offsets), cone = gather(&punctual[0].axis, offsets);
    const Float3 gap = max(max(low - xyz(sphere), xyz(sphere) - high), splat(0.0f));

    // `outside` is the distance from the box's centre to the side of the cone. A cone is at most a half space.
    const Float3 to_center = center - xyz(sphere), aside = cross(to_center, xyz(cone));
    const Float outside = sqrt(dot(aside, aside)) * cone.w - dot(to_center, xyz(cone)) * sqrt(1.0f - cone.w * cone.w);
    const Mask reaches = first_lanes(total - first) & (dot(gap, gap) <= sphere.w * sphere.w) & (outside <= radius);
    for (const int lane : SetBits(to_bits(reaches))) nearby.add(punctual[first + lane]);
  }
}

}  // namespace

void cull_lights(const LightList& lights, std::span<const Wavefront> wavefronts, LightList& nearby) {
  nearby.clear();
  nearby.directional = lights.directional;
  cull_punctual_lights(lights.punctual, wavefronts, nearby);
}

TESSERA_SIMD_END
