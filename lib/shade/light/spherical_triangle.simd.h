#pragma once

#include "core/trigonometry.simd.h"

TESSERA_SIMD_BEGIN

// A triangle as it is seen from a point. Sampling it by solid angle is Arvo's method, in the form that Peters gives.
class SphericalTriangle {
 public:
  // The corners are relative to the point.
  TESSERA_INLINE SphericalTriangle(const Float3& a, const Float3& b, const Float3& c)
      : a_(normalize(a)),
        b_(normalize(b)),
        c_(normalize(c)),
        volume_(abs(dot(a_, cross(b_, c_)))),
        towards_c_(dot(a_ + b_, c_)),
        along_base_(1.0f + dot(a_, b_)) {}

  // Returns the lanes whose solid angle is above twice the angle with this small `tangent`.
  [[nodiscard]] TESSERA_INLINE Mask is_wider_than(float tangent) const {
    return (volume_ > tangent * (towards_c_ + along_base_)) & (volume_ > 1e-5f);
  }

  // This is the formula of van Oosterom and Strackee.
  [[nodiscard]] TESSERA_INLINE Float solid_angle() const { return 2.0f * atan2(volume_, towards_c_ + along_base_); }

  // Returns a uniformly distributed unit direction.
  [[nodiscard]] TESSERA_INLINE Float3 sample(const Float2& random) const {
    // The first number cuts off a triangle with that fraction of the area.
    const Float half_area = 0.5f * random.x * solid_angle(), sine = sin(half_area);
    const Float3 middle = normalize(a_ * (volume_ * cos(half_area) - towards_c_ * sine) + c_ * (along_base_ * sine));
    const Float3 corner = reflect(a_, middle);

    // The second one chooses a point on its new side.
    const Float end = dot(b_, corner), cosine = mix(1.0f, end, random.y);
    return b_ * cosine + normalize(corner - b_ * end) * sqrt(max(1.0f - square(cosine), 0.0f));
  }

 private:
  Float3 a_, b_, c_;
  Float volume_, towards_c_, along_base_;
};

TESSERA_SIMD_END
