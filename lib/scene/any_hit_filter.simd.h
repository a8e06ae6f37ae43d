// How the tracer asks the shader about the surfaces that do not simply stop a ray.
#pragma once

#include "core/math.simd.h"
#include "scene/instance_record.h"

TESSERA_SIMD_BEGIN

// Some rays of a packet, where they cross one triangle.
struct CandidateHit {
  const InstanceRecord& record;
  int instance, triangle;
  Mask rays;
  Float second, third;  // the weights of those corners
};

class AnyHitFilter {
 public:
  // The rays that find no hole in a masked or blended triangle.
  [[nodiscard]] virtual Mask solid(const CandidateHit& candidate) const = 0;

  // The share of light that passes a solid triangle that is of glass, or blended.
  [[nodiscard]] virtual Float3 transmittance(const CandidateHit& candidate) const = 0;

 protected:
  ~AnyHitFilter() = default;
};

TESSERA_SIMD_END
