// The directions in which rays leave a surface.
#pragma once

#include "core/math.simd.h"
#include "core/wavefront.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN

// Two directions across a normal. They turn smoothly with it, except around one axis that few surfaces face.
struct Tangents {
  TESSERA_INLINE explicit Tangents(const Float3& normal)
      : along(normalize(cross(normal, {0.3714f, -0.8356f, -0.4048f}))), across(cross(normal, along)) {}

  Float3 along, across;
};

// A ray of unit length at a facet that faces it. Reflection and refraction both give ratio * incoming + push * facet.
class Deflection {
 public:
  // `ratio` is the index of refraction behind the ray over that ahead. Lanes that do not `cross`, or cannot, reflect.
  TESSERA_INLINE Deflection(const Float3& incoming, const Float3& facet, Float ratio, Mask cross)
      : incoming_(incoming), facet_(facet), arriving_(dot(incoming, facet)) {
    const Float leaving2 = 1.0f - ratio * ratio * (1.0f - arriving_ * arriving_);
    crossed = cross & (leaving2 > 0.0f);
    ratio_ = select(crossed, ratio, 1.0f);
    const Float leaving = select(crossed, -sqrt(max(leaving2, 0.0f)), -arriving_);
    push_ = leaving - ratio_ * arriving_;
    push_rate_ = select(crossed, ratio_ * ratio_ * arriving_ / min(leaving, -0.01f) - ratio_, -2.0f);
  }

  [[nodiscard]] TESSERA_INLINE Float3 direction() const { return incoming_ * ratio_ + facet_ * push_; }

  // After Igehy: how the direction changes with those of the ray and of the normal.
  [[nodiscard]] TESSERA_INLINE Float3 change(const Float3& of_incoming, const Float3& of_normal) const {
    const Float3 turn = of_normal - facet_ * dot(facet_, of_normal);
    const Float of_arriving = dot(of_incoming, facet_) + dot(incoming_, turn);
    return of_incoming * ratio_ + turn * push_ + facet_ * (push_rate_ * of_arriving);
  }

  Mask crossed;

 private:
  Float3 incoming_, facet_;
  Float arriving_, ratio_, push_, push_rate_;
};

// Smooth and mapped normals can send a ray to the wrong side of its triangle. Such a ray skims it instead.
TESSERA_INLINE Float3 keep_above(const Float3& direction, const Float3& face) {
  constexpr float min_height = 0.01f;
  const Float height = dot(direction, face);
  return normalize(direction + face * select(height < 0.0f, min_height - height, 0.0f));
}

// A ray from each lane's surface, and the absorption of what it travels through.
struct SpawnedRays {
  Rays rays;
  Float3 absorption;
};

// Those that have `crossed` start on the far side. `medium` is the absorption on the near one.
TESSERA_INLINE SpawnedRays spawn_rays(const SurfaceInteractions& interactions, int at, const Float3& incoming,
                                      const Float3& direction, Mask crossed, const Float3& medium) {
  const Float3 to_far_side =
      (incoming * SurfaceInteractions::retreat - load(interactions.face, at) * 2.0f) * load(&interactions.margin[at]);
  const Int side = load(&interactions.side[at]);
  const Float3 beyond = select(side == outside_volume, load(interactions.absorption, at), splat(0.0f));
  return {{load(interactions.position, at) + select(crossed, to_far_side, splat(0.0f)), direction},
          select(crossed & (side != thin_wall), beyond, medium)};
}

// A ray at a facet, of glass in the lanes that `refract`.
struct Refraction : Deflection {
  TESSERA_INLINE Refraction(const SurfaceInteractions& interactions, int at, const Float3& incoming,
                            const Float3& facet, Mask refract)
      : Deflection(incoming, facet, ratio(load(&interactions.side[at]), load(&interactions.ior[at])), refract),
        spread_(
            select(refract & (load(&interactions.side[at]) == thin_wall), load(&interactions.ior[at]) - 1.0f, 0.0f)) {}

  // `tilt` is the facet's from the normal. The two sides of a thin wall undo each other's bending, but not each other's
  // roughness.
  [[nodiscard]] TESSERA_INLINE Float3 onward(const Float3& tilt, const Float3& face) const {
    return keep_above(direction() + tilt * spread_, select(crossed, -face, face));
  }

 private:
  TESSERA_INLINE static Float ratio(Int side, Float ior) {
    return select(side == thin_wall, 1.0f, select(side == outside_volume, 1.0f / ior, ior));
  }

  Float spread_;
};

TESSERA_SIMD_END
