// The metallic-roughness model of glTF 2.0, appendix B, with height-correlated visibility: the quick case of a surface
// with no layers. The G-buffer's reflectances already conserve energy.
#pragma once

#include "shade/microfacets.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// The inverse of GGX's normal distribution, times `alpha2`.
TESSERA_INLINE Float ggx_denominator(Float n_dot_h2, Float alpha2) {
  return pi * square(n_dot_h2 * (alpha2 - 1.0f) + 1.0f);
}

// One direction's term in Smith's visibility.
TESSERA_INLINE Float smith_term(Float cosine, Float alpha2) { return sqrt(cosine * cosine * (1.0f - alpha2) + alpha2); }

class Brdf {
 public:
  // `blur` is that of a `Sun`.
  TESSERA_INLINE Brdf(const Wave& wave, int at, float blur = 0)
      : diffuse_(load(wave.gbuffer.color, at) * (1 / pi)),
        specular_(load(wave.gbuffer.specular, at)),
        grazing_(load(wave.gbuffer.grazing, at)),
        normal_(load(wave.gbuffer.normal, at)),
        to_eye_(to_eye_at(wave, at)),
        alpha2_(square(alpha_of(load(&wave.gbuffer.roughness[at]))) + blur),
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
    return (diffuse_ + mix(specular_, grazing_, schlick_weight(v_dot_h)) * lobe) * cosine;
  }

 private:
  Float3 diffuse_, specular_, grazing_, normal_, to_eye_;
  Float alpha2_, n_dot_v_, view_cosine_, view_term_;
};

TESSERA_SIMD_END
