// Reflection and refraction at a microfacet, their ray differentials, and the spawning of rays from a surface.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// An orthonormal basis around a normal. It varies smoothly with the normal, except near one axis that few surfaces
// face.
struct Tangents {
  TESSERA_INLINE explicit Tangents(const Float3& normal)
      : tangent(normalize(cross(normal, {0.3714f, -0.8356f, -0.4048f}))), bitangent(cross(normal, tangent)) {}

  Float3 tangent, bitangent;
};

// The reflection or refraction of a unit direction at a microfacet that faces it. In both cases the result is eta *
// incoming + mu * microfacet.
class Deflection {
 public:
  // `eta` is the index of refraction on the incident side divided by that on the far side. The lanes in `cross`
  // refract, except under total internal reflection. All other lanes reflect.
  TESSERA_INLINE Deflection(const Float3& incoming, const Float3& microfacet, Float eta, Mask cross)
      : incoming_(incoming), microfacet_(microfacet), cos_in_(dot(incoming, microfacet)) {
    const Float cos_out2 = 1.0f - eta * eta * (1.0f - cos_in_ * cos_in_);
    crossed = cross & (cos_out2 > 0.0f);
    eta_ = select(crossed, eta, 1.0f);
    const Float cos_out = select(crossed, -sqrt(max(cos_out2, 0.0f)), -cos_in_);
    mu_ = cos_out - eta_ * cos_in_;
    mu_derivative_ = select(crossed, eta_ * eta_ * cos_in_ / min(cos_out, -0.01f) - eta_, -2.0f);
  }

  [[nodiscard]] TESSERA_INLINE Float3 direction() const { return incoming_ * eta_ + microfacet_ * mu_; }

  // Returns Igehy's ray differential of the new direction, from the differentials of the incoming direction and the
  // normal.
  [[nodiscard]] TESSERA_INLINE Float3 differential(const Float3& d_incoming, const Float3& d_normal) const {
    const Float3 d_microfacet = d_normal - microfacet_ * dot(microfacet_, d_normal);
    const Float d_cos_in = dot(d_incoming, microfacet_) + dot(incoming_, d_microfacet);
    return d_incoming * eta_ + d_microfacet * mu_ + microfacet_ * (mu_derivative_ * d_cos_in);
  }

  Mask crossed;

 private:
  Float3 incoming_, microfacet_;
  Float cos_in_, eta_, mu_, mu_derivative_;
};

// Shading normals can send a ray to the wrong side of its triangle. This function bends such a direction to just above
// the plane whose normal is `face`.
TESSERA_INLINE Float3 keep_above(const Float3& direction, const Float3& face) {
  constexpr float min_height = 0.01f;
  const Float height = dot(direction, face);
  return normalize(direction + face * select(height < 0.0f, min_height - height, 0.0f));
}

// One ray from each lane's surface, and the absorption coefficient of the medium that the ray travels through.
struct SpawnedRays {
  Rays rays;
  Float3 absorption;
};

// The rays that have `crossed` the surface start on its far side. `medium` is the absorption coefficient on the near
// side.
TESSERA_INLINE SpawnedRays spawn_rays(const SurfaceInteractions& interactions, int at, const Float3& incoming,
                                      const Float3& direction, Mask crossed, const Float3& medium) {
  const Float3 to_far_side =
      (incoming * SurfaceInteractions::backoff_factor - load(interactions.geometric_normal, at) * 2.0f) *
      load(&interactions.error_bound[at]);
  const Int side = load(&interactions.boundary[at]);
  const Float3 beyond = select(side == outside_volume, load(interactions.absorption, at), splat(0.0f));
  return {{load(interactions.position, at) + select(crossed, to_far_side, splat(0.0f)), direction},
          select(crossed & (side != thin_wall), beyond, medium)};
}

// A `Deflection` at a surface interaction. The lanes in `refract` use the index of refraction of the surface's glass.
struct Refraction : Deflection {
  TESSERA_INLINE Refraction(const SurfaceInteractions& interactions, int at, const Float3& incoming,
                            const Float3& microfacet, Mask refract)
      : Deflection(incoming, microfacet, relative_ior(load(&interactions.boundary[at]), load(&interactions.ior[at])),
                   refract),
        thin_wall_spread_(select(refract & (load(&interactions.boundary[at]) == thin_wall),
                                 load(&interactions.ior[at]) - 1.0f, 0.0f)) {}

  // Returns the outgoing direction. `tilt` is the microfacet's deviation from the shading normal. The two sides of a
  // thin wall cancel each other's refraction, but not each other's roughness.
  [[nodiscard]] TESSERA_INLINE Float3 outgoing(const Float3& tilt, const Float3& face) const {
    return keep_above(direction() + tilt * thin_wall_spread_, select(crossed, -face, face));
  }

 private:
  TESSERA_INLINE static Float relative_ior(Int side, Float ior) {
    return select(side == thin_wall, 1.0f, select(side == outside_volume, 1.0f / ior, ior));
  }

  Float thin_wall_spread_;
};

TESSERA_SIMD_END
