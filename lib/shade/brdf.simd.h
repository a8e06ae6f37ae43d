// The metallic-roughness model of glTF 2.0, appendix B, with height-correlated visibility.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// The least of GGX's alpha. A perfect mirror would not show lights that have no size.
constexpr float least_alpha = 0.002f;

// The share of what a surface does not reflect head-on that it reflects at an angle, after Schlick.
TESSERA_INLINE Float schlick_weight(Float cosine) {
  const Float x = 1.0f - cosine;
  return square(x * x) * x;
}

// The inverse of GGX's normal distribution, times `alpha2`.
TESSERA_INLINE Float ggx_denominator(Float n_dot_h2, Float alpha2) {
  return pi * square(n_dot_h2 * (alpha2 - 1.0f) + 1.0f);
}

// One direction's term in Smith's visibility.
TESSERA_INLINE Float smith_term(Float cosine, Float alpha2) { return sqrt(cosine * cosine * (1.0f - alpha2) + alpha2); }

// A surface seen from one direction.
struct Surface {
  Float3 color, specular;
  Float roughness;
  Float3 normal, to_eye;
};

// The share of the light from all around that a surface reflects as gloss. A rough one gains less at a glancing angle.
TESSERA_INLINE Float3 gloss_share(const Surface& surface) {
  const Float glancing = schlick_weight(saturate(dot(surface.normal, surface.to_eye)));
  return mix(surface.specular, splat(1.0f), glancing * square(1.0f - surface.roughness));
}

class Brdf {
 public:
  TESSERA_INLINE explicit Brdf(const Surface& surface)
      : diffuse_(surface.color * (1 / pi)),
        specular_(surface.specular),
        normal_(surface.normal),
        to_eye_(surface.to_eye),
        alpha2_(square(max(square(surface.roughness), least_alpha))),
        n_dot_v_(dot(normal_, to_eye_)),
        view_cosine_(abs(n_dot_v_) + 1e-5f),
        view_term_(smith_term(view_cosine_, alpha2_)) {}

  // The radiance towards the eye, for each lux that a surface facing the light would get.
  [[nodiscard]] TESSERA_INLINE Float3 reflected(const Float3& to_light) const {
    // Both cosines of the half vector follow from these, without making it.
    const Float n_dot_l = dot(normal_, to_light), l_dot_v = max(dot(to_light, to_eye_), -0.999999f);
    const Float inverse_length = inverse_sqrt(2.0f + 2.0f * l_dot_v);
    const Float n_dot_h = min(max((n_dot_l + n_dot_v_) * inverse_length, 0.0f), 1.0f),
                v_dot_h = (1.0f + l_dot_v) * inverse_length;

    const Float cosine = max(n_dot_l, 0.0f);
    const Float inverse_visibility = 2.0f * (cosine * view_term_ + view_cosine_ * smith_term(cosine, alpha2_));
    const Float lobe = alpha2_ / (ggx_denominator(n_dot_h * n_dot_h, alpha2_) * inverse_visibility);
    const Float3 fresnel = mix(specular_, splat(1.0f), schlick_weight(v_dot_h));
    return (diffuse_ + fresnel * (splat(lobe) - diffuse_)) * cosine;
  }

 private:
  Float3 diffuse_, specular_, normal_, to_eye_;
  Float alpha2_, n_dot_v_, view_cosine_, view_term_;
};

TESSERA_SIMD_END
