// The full BSDF: the diffuse, specular, clearcoat, sheen, specular transmission and diffuse transmission lobes. The
// path tracer uses it for every surface, and the other modes use it for surfaces with layers.
#pragma once

#include "core/wavefront.h"
#include "shade/bsdf/microfacets.simd.h"

TESSERA_SIMD_BEGIN

class Bsdf {
 public:
  struct Eval {
    Float3 value;  // The BSDF times the cosine at the light, as `Brdf::eval` returns it.
    Float pdf;     // The pdf with which `sample` returns the direction, other than by specular transmission.
  };

  struct Sample {
    Float3 direction;
    Float3 weight;  // The factor on the path's throughput: BSDF * cosine / pdf.
    Float pdf;      // It is 0 for specular transmission, which light sampling never evaluates.
    Mask crossed;   // The lanes whose ray goes through the surface.
    // The lanes in which an image of the background shows: refraction, and total internal reflection in clear glass.
    Mask keeps_image;
  };

  // `blur` is what a light's angular size adds to the square of GGX's alpha.
  Bsdf(const Wavefront& wavefront, int at, float blur = 0);

  // Returns the lanes in which some lobe may reflect light from `to_light`. That includes all layered lanes, since a
  // clearcoat has its own normal.
  [[nodiscard]] TESSERA_INLINE Mask faces(const Float3& to_light) const {
    return layered_ | (dot(normal_, to_light) > 0.0f);
  }

  [[nodiscard]] Eval eval_with_pdf(const Float3& to_light) const;
  [[nodiscard]] TESSERA_INLINE Float3 eval(const Float3& to_light) const { return eval_with_pdf(to_light).value; }

  // Importance-samples a direction. The wavefront must have its surface interactions.
  [[nodiscard]] Sample sample(Float2 random, Float extra_random) const;

  // Makes `sample` choose the diffuse lobe only for this fraction of its share. The other samples have no weight.
  TESSERA_INLINE void thin_out_diffuse_samples(Float kept) { diffuse_pmf_ *= kept; }

  // Returns the directional albedo of all lobes together.
  [[nodiscard]] TESSERA_INLINE Float3 albedo() const { return albedo_; }

  // Returns the lanes that are a mirror or clear glass, so that an image shows in them.
  [[nodiscard]] Mask is_specular() const;

 private:
  [[nodiscard]] Sample sample_glass(const Float3& microfacet, Float random, Mask active) const;

  const Wavefront& wavefront_;
  int at_;
  Mask layered_;
  Float3 to_eye_, normal_, tangent_, transmitted_, albedo_;
  Ggx base_, coat_;
  Float diffuse_pmf_, specular_pmf_, coat_pmf_, glass_pmf_, translucent_pmf_;
};

TESSERA_SIMD_END
