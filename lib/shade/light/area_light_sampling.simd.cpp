#include "shade/light/area_light_sampling.simd.h"

#include <bit>

#include "shade/light/emitters.simd.h"
#include "shade/light/spherical_triangle.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// An emitter in each lane, as it is seen from a point.
class SeenEmitters {
 public:
  TESSERA_INLINE SeenEmitters(const AreaLights& lights, Int emitters, const Float3& origin)
      : SeenEmitters(&lights.emitters[0].first[0], Offsets(emitters * int{sizeof(Emitter) / sizeof(float)}), origin) {}

  [[nodiscard]] TESSERA_INLINE Mask has(int trait) const { return (bits_of(emission_.w) & trait) != 0; }
  [[nodiscard]] TESSERA_INLINE Float3 point_at(const Barycentrics& weights) const {
    return first_ + weights.change(to_second_, to_third_);
  }

  [[nodiscard]] TESSERA_INLINE Mask shine_on_origin() const {
    const Mask front = dot(face_, first_) < 0.0f, mirrored = has(Emitter::mirrored);
    return has(Emitter::double_sided) | (front & ~mirrored) | (mirrored & ~front);
  }

  [[nodiscard]] TESSERA_INLINE Barycentrics sample(const Float2& random) const {
    const Barycentrics by_area{sqrt(random.x) * (1.0f - random.y), sqrt(random.x) * random.y};
    if (none(is_near_)) return by_area;
    const Float3 direction = spherical_.sample(random);
    const Float inverse = 1.0f / dot(direction, face_);
    const Float second = saturate(dot(first_, cross(direction, to_third_)) * inverse);
    const Float third = clamp(dot(first_, cross(to_second_, direction)) * inverse, 0.0f, 1.0f - second);
    return {select(is_near_, second, by_area.second), select(is_near_, third, by_area.third)};
  }

  // Returns the pdf of the point at `offset` from the origin, with the choice of the emitter.
  [[nodiscard]] TESSERA_INLINE Float pdf(const Float3& offset) const {
    const Float by_area = 2.0f * dot(offset, offset) / (abs(dot(face_, normalize(offset))) + 1e-30f);
    return corners_[2].w * (any(is_near_) ? select(is_near_, 1.0f / spherical_.solid_angle(), by_area) : by_area);
  }

  [[nodiscard]] TESSERA_INLINE Float3 radiance(const DrawTable& draws, const Barycentrics& weights, Mask active) const {
    const Int instances = bits_of(corners_[0].w), triangles = bits_of(corners_[1].w);
    Float3 factor = splat(1.0f);
    for (Mask pending = active & has(Emitter::varying); any(pending);) {
      const int instance = spill(instances)[std::countr_zero(to_bits(pending))];
      const Mask same = pending & (instances == instance);
      factor = select(same, emission_factor(draws[instance], same & triangles, weights, {}, same), factor);
      pending &= ~same;
    }
    return xyz(emission_) * factor;
  }

 private:
  // Above a solid angle of twice this, a triangle is sampled by solid angle. That takes longer than sampling its area,
  // but the inverse-square law then adds no noise.
  static constexpr float near_tangent = 0.05f;

  TESSERA_INLINE SeenEmitters(const float* words, const Offsets& offsets, const Float3& origin)
      : corners_{gather(words, offsets), gather(words + 4, offsets), gather(words + 8, offsets)},
        emission_(gather(words + 12, offsets)),
        first_(xyz(corners_[0]) - origin),
        to_second_(xyz(corners_[1]) - xyz(corners_[0])),
        to_third_(xyz(corners_[2]) - xyz(corners_[0])),
        face_(cross(to_second_, to_third_)),
        spherical_(first_, first_ + to_second_, first_ + to_third_),
        is_near_(spherical_.is_wider_than(near_tangent)) {}

  CornerFloat4s corners_;
  Float4 emission_;
  Float3 first_, to_second_, to_third_, face_;
  SphericalTriangle spherical_;
  Mask is_near_;
};

}  // namespace

LightSample sample_area_lights(const AreaLights& lights, const DrawTable& draws, Int group,
                               const ShadowOrigins& origins, Float2 random, Mask active) {
  Int chosen = group;
  if (lights.group_count() < std::ssize(lights.emitters)) {
    const Int first = gather_alike(lights.group_starts.data(), group),
              end = gather_alike(lights.group_starts.data(), group + 1);
    chosen = first + sample_cdf(lights.cdfs, first + group, end - first, random.y).index;
  }
  const SeenEmitters emitters(lights, chosen, origins.position);
  const Barycentrics weights = emitters.sample(random);
  const Float3 offset = emitters.point_at(weights), to_light = normalize(offset);
  const Float pdf = emitters.pdf(offset);
  active &= emitters.shine_on_origin() & (pdf > 0.0f);

  // The shadow ray stops short of the emitter, so that the emitter does not occlude itself.
  constexpr float short_of_surface = 0.999f;
  const Float3 origin = origins.on_side_of(to_light);
  return {{{origin, offset + (origins.position - origin)}, 0.0f, short_of_surface, active},
          to_light,
          emitters.radiance(draws, weights, active) * (1.0f / pdf),
          pdf};
}

AreaLightPdf area_light_pdf(const AreaLights& lights, const Wavefront& wavefront, int at, Mask active) {
  const SampleBatch& batch = wavefront.batch;
  const Int first = gather(lights.first_triangles.data(), load(&batch.instance[at]));
  active &= first != AreaLights::absent;
  Int emitter = gather(lights.emitter_of.data(), active & (first + load(&batch.triangle[at])));
  active &= emitter != AreaLights::absent;
  emitter = active & emitter;
  const Float pdf = SeenEmitters(lights, emitter, load(batch.origin, at))
                        .pdf(load(batch.direction, at) * load(&wavefront.gbuffer.depth[at]));
  return {gather(lights.groups.data(), emitter), select(active, pdf, 0.0f)};
}

TESSERA_SIMD_END
