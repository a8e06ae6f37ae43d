// The lobes that surfaces are made of.
#pragma once

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN

// GGX's alpha. A perfect mirror would not show lights that have no size.
TESSERA_INLINE Float alpha_of(Float roughness) { return max(square(roughness), 0.002f); }

// The same, along the stretch of KHR_materials_anisotropy.
TESSERA_INLINE Float anisotropic_alpha(Float alpha, Float anisotropy) { return mix(alpha, 1.0f, square(anisotropy)); }

// The roughness of the round lobe that is most like a stretched one.
TESSERA_INLINE Float isotropic_roughness(Float roughness, Float anisotropy) {
  return sqrt(0.5f * (square(roughness) + anisotropic_alpha(square(roughness), anisotropy)));
}

// The share of what a surface does not reflect head-on that it reflects at an angle, after Schlick.
TESSERA_INLINE Float schlick_weight(Float cosine) {
  const Float x = 1.0f - cosine;
  return square(x * x) * x;
}

// What a clear coat reflects head-on.
constexpr float clearcoat_f0 = 0.04f;

// GGX's facets with an alpha for each of two axes, seen from one direction above them.
class Ggx {
 public:
  struct Eval {
    Float value;  // the BRDF of facets that reflect all light, times the cosine at the light
    Float pdf;    // with which the mirror image of `microfacet` goes to the light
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

  // A facet's normal, with the odds that the eye sees it. This is Dupuy and Benyoub's spherical cap.
  [[nodiscard]] TESSERA_INLINE Float3 sample_vndf(const Float2& random) const {
    const Float3 view = view_ * (1.0f / view_length_);
    const Float height = (1.0f - random.y) * (1.0f + view.z), radius = sqrt(max(1.0f - square(height - view.z), 0.0f));
    return normalize(tangent_ * ((radius * cosine_of(random.x) + view.x) * alpha_.x) +
                     bitangent_ * ((radius * sine(random.x) + view.y) * alpha_.y) + normal_ * height);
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

// Estevez and Kulla's fibres with Ashikhmin's visibility, as KHR_materials_sheen has them, times the cosine at the
// light.
TESSERA_INLINE Float sheen_lobe(Float roughness, Float n_dot_v, Float n_dot_l, Float n_dot_h) {
  const Float power = 1.0f / max(square(roughness), 0.02f), view = saturate(n_dot_v), light = saturate(n_dot_l);
  const Float distribution =
      (2.0f + power) * (0.5f / pi) * fast_exp2(0.5f * power * fast_log2(max(1.0f - square(n_dot_h), 1e-6f)));
  return distribution * light / (4.0f * (light + view - light * view) + 1e-6f);
}

// A direction whose density is its cosine to the normal, over pi.
TESSERA_INLINE Float3 sample_cosine_hemisphere(const Float3& normal, const Float3& tangent, const Float2& random) {
  return (tangent * cosine_of(random.x) + cross(normal, tangent) * sine(random.x)) * sqrt(random.y) +
         normal * sqrt(1.0f - random.y);
}

TESSERA_SIMD_END
