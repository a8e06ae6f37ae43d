// All the lobes of a surface. Paths use it everywhere, and the other modes where a surface has layers.
#pragma once

#include "core/wavefront.h"
#include "shade/bsdf/microfacets.simd.h"

TESSERA_SIMD_BEGIN

class Bsdf {
 public:
  struct Eval {
    Float3 value;  // as `Brdf::reflected`
    Float pdf;     // with which `sample` reflects into that direction
  };

  struct Sample {
    Float3 direction;
    Float3 weight;  // on the light that comes from there
    Float pdf;      // 0 if glass was chosen: only this can find its directions
    Mask crossed;
  };

  // `blur` is that of a `DirectionalLight`.
  Bsdf(const Wavefront& wavefront, int at, float blur = 0);

  // Whether any lobe may take light from there. A coat has a normal of its own.
  [[nodiscard]] TESSERA_INLINE Mask faces(const Float3& to_light) const {
    return layered_ | (dot(normal_, to_light) > 0.0f);
  }

  [[nodiscard]] Eval eval_with_pdf(const Float3& to_light) const;
  [[nodiscard]] TESSERA_INLINE Float3 eval(const Float3& to_light) const { return eval_with_pdf(to_light).value; }

  // `choice` picks a lobe. The wave must have its contacts.
  [[nodiscard]] Sample sample(Float choice, const Float2& random) const;

 private:
  const Wavefront& wavefront_;
  int at_;
  Mask layered_;
  Float3 to_eye_, normal_, tangent_, transmitted_;
  Ggx base_, coat_;
  Float diffuse_pmf_, specular_pmf_, coat_pmf_, glass_pmf_;
};

TESSERA_SIMD_END
