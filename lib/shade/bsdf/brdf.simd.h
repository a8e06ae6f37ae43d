// The metallic-roughness BRDF of glTF 2.0, appendix B, with height-correlated Smith visibility. It is the fast path for
// a surface without layers. The G-buffer's reflectances already conserve energy.
#pragma once

#include "shade/bsdf/microfacets.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// Returns one direction's term in the Smith visibility function.
TESSERA_INLINE Float smith_term(Float cosine, Float alpha2) { return sqrt(cosine * cosine * (1.0f - alpha2) + alpha2); }

class Brdf {
 public:
  // `blur` is what a light's angular size adds to the square of GGX's alpha.
  TESSERA_INLINE Brdf(const Wavefront& wavefront, int at, float blur = 0)
      : diffuse_(load(wavefront.gbuffer.diffuse_albedo, at) * (1 / pi)),
        f0_(load(wavefront.gbuffer.f0, at)),
        f90_(load(wavefront.gbuffer.f90, at)),
        normal_(load(wavefront.gbuffer.normal, at)),
        to_eye_(to_eye_at(wavefront, at)),
        alpha2_(square(alpha_of(load(&wavefront.gbuffer.roughness[at]))) + blur),
        n_dot_v_(dot(normal_, to_eye_)),
        view_cosine_(abs(n_dot_v_) + 1e-5f),
        view_term_(smith_term(view_cosine_, alpha2_)) {}

  [[nodiscard]] TESSERA_INLINE Mask faces(const Float3& to_light) const { return dot(normal_, to_light) > 0.0f; }

  // Returns the BRDF times the cosine at the light: the radiance towards the eye for each lux on a surface that faces
  // the light.
  [[nodiscard]] TESSERA_INLINE Float3 eval(const Float3& to_light) const {
    // The half vector is never formed. `length2` is its squared length before normalisation, and `height2` is the
    // square of its component along the normal.
    const Float n_dot_l = dot(normal_, to_light), length2 = max(2.0f + 2.0f * dot(to_light, to_eye_), 2e-6f);
    const Float height2 = min(square(max(n_dot_l + n_dot_v_, 0.0f)), length2);

    // The GGX distribution (D) and the Smith visibility (V) share one division.
    const Float cosine = max(n_dot_l, 0.0f), d_denominator = (length2 - height2) + height2 * alpha2_;
    const Float v_denominator = cosine * view_term_ + view_cosine_ * smith_term(cosine, alpha2_);
    const Float lobe = (0.5f / pi) * alpha2_ * square(length2) / (square(d_denominator) * v_denominator);
    return (diffuse_ + mix(f0_, f90_, schlick_weight(0.5f * sqrt(length2))) * lobe) * cosine;
  }

 private:
  Float3 diffuse_, f0_, f90_, normal_, to_eye_;
  Float alpha2_, n_dot_v_, view_cosine_, view_term_;
};

TESSERA_SIMD_END
