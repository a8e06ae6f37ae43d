// The building blocks of the BSDF: the GGX microfacet model, Schlick's Fresnel term, sheen and cosine-weighted
// sampling.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// Returns GGX's alpha for a perceptual roughness. It has a minimum, since a perfect mirror would not show delta lights.
TESSERA_INLINE Float alpha_of(Float roughness) { return max(square(roughness), 0.002f); }

// Returns the alpha along the anisotropy direction, as KHR_materials_anisotropy defines it.
TESSERA_INLINE Float anisotropic_alpha(Float alpha, Float anisotropy) { return mix(alpha, 1.0f, square(anisotropy)); }

// Returns the roughness of the isotropic lobe that best approximates an anisotropic one.
TESSERA_INLINE Float isotropic_roughness(Float roughness, Float anisotropy) {
  return sqrt(0.5f * (square(roughness) + anisotropic_alpha(square(roughness), anisotropy)));
}

// Returns the weight of f90 in Schlick's Fresnel approximation: (1 - cosine)^5.
TESSERA_INLINE Float schlick_weight(Float cosine) {
  const Float x = 1.0f - cosine;
  return square(x * x) * x;
}

// The clearcoat's reflectance at normal incidence, for an index of refraction of 1.5.
constexpr float clearcoat_f0 = 0.04f;

// The anisotropic GGX microfacet model with height-correlated Smith visibility, for one view direction above the
// surface.
class Ggx {
 public:
  struct Eval {
    Float value;  // The BRDF without its Fresnel term, times the cosine at the light.
    Float pdf;    // The pdf of the light's direction, if the view is reflected about a normal from `sample_vndf`.
  };

  Ggx() = default;
  TESSERA_INLINE Ggx(const Float3& normal, const Float3& tangent, const Float2& alpha, const Float3& to_eye)
      : tangent_(tangent), bitangent_(cross(normal, tangent)), normal_(normal), alpha_(alpha), view_(stretch(to_eye)) {
    view_.z = max(view_.z, 1e-4f);
    view_length_ = sqrt(dot(view_, view_));
  }

  [[nodiscard]] TESSERA_INLINE Eval eval(const Float3& to_light, const Float3& half) const {
    const Float3 microfacet{dot(half, tangent_) / alpha_.x, dot(half, bitangent_) / alpha_.y, dot(half, normal_)},
        light = stretch(to_light);
    const Float half_distribution = (0.5f / pi) / (alpha_.x * alpha_.y * square(dot(microfacet, microfacet)) + 1e-20f);
    const Float cosine = max(light.z, 0.0f);
    return {half_distribution * cosine / (cosine * view_length_ + view_.z * sqrt(dot(light, light))),
            half_distribution / (view_.z + view_length_)};
  }

  // Samples a microfacet normal from the distribution of visible normals (VNDF), by Dupuy and Benyoub's spherical caps.
  [[nodiscard]] TESSERA_INLINE Float3 sample_vndf(const Float2& random) const {
    const Float3 view = view_ * (1.0f / view_length_);
    const Float height = (1.0f - random.y) * (1.0f + view.z), radius = sqrt(max(1.0f - square(height - view.z), 0.0f));
    return normalize(tangent_ * ((radius * cos_turns(random.x) + view.x) * alpha_.x) +
                     bitangent_ * ((radius * sin_turns(random.x) + view.y) * alpha_.y) + normal_ * height);
  }

 private:
  [[nodiscard]] TESSERA_INLINE Float3 stretch(const Float3& v) const {
    return {dot(v, tangent_) * alpha_.x, dot(v, bitangent_) * alpha_.y, dot(v, normal_)};
  }

  Float3 tangent_, bitangent_, normal_;
  Float2 alpha_;
  Float3 view_;
  Float view_length_;
};

// Returns the sheen BRDF of KHR_materials_sheen times the cosine at the light. It uses Estevez and Kulla's "Charlie"
// distribution with Ashikhmin's visibility.
TESSERA_INLINE Float sheen_lobe(Float roughness, Float n_dot_v, Float n_dot_l, Float n_dot_h) {
  const Float power = 1.0f / max(square(roughness), 0.02f), view = saturate(n_dot_v), light = saturate(n_dot_l);
  const Float distribution =
      (2.0f + power) * (0.5f / pi) * fast_exp2(0.5f * power * fast_log2(max(1.0f - square(n_dot_h), 1e-6f)));
  return distribution * light / (4.0f * (light + view - light * view) + 1e-6f);
}

// Samples the hemisphere around the normal with the pdf cosine / pi.
TESSERA_INLINE Float3 sample_cosine_hemisphere(const Float3& normal, const Float3& tangent, const Float2& random) {
  return (tangent * cos_turns(random.x) + cross(normal, tangent) * sin_turns(random.x)) * sqrt(random.y) +
         normal * sqrt(1.0f - random.y);
}

TESSERA_SIMD_END
