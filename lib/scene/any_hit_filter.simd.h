// The any-hit interface, through which the tracer evaluates alpha-tested, blended and glass surfaces.
#pragma once

#include "core/math.simd.h"
#include "scene/instance_record.h"

TESSERA_SIMD_BEGIN

// The parameters of the alpha test of camera samples, which the rasterizer and the ray tracer share.
struct AlphaTestOptions {
  float blend_cutoff;  // The alpha at or above which a blended surface counts as a hit.
  int texture_anisotropy = 1;
  bool skips_glass = false;  // For camera rays. The rasterizer skips glass by the traits of its packets.
};

// The intersections of some rays of a packet with one triangle.
struct CandidateHit {
  const InstanceRecord& record;
  int instance, triangle;
  Mask rays;
  Float second, third;  // The barycentric coordinates of the second and third vertex.
};

class AnyHitFilter {
 public:
  // Returns the rays that pass the alpha test of a masked or blended triangle, and therefore hit it.
  [[nodiscard]] virtual Mask passes_alpha_test(const CandidateHit& candidate) const = 0;

  // Returns the transmittance of a glass, blended or emissive triangle, for rays that passed the alpha test.
  [[nodiscard]] virtual Float3 transmittance(const CandidateHit& candidate) const = 0;

  bool skips_glass = false;        // If true, the search for the closest hit passes through glass.
  bool skips_non_casters = false;  // If true, shadow rays pass through the instances that cast no shadows.

 protected:
  ~AnyHitFilter() = default;
};

TESSERA_SIMD_END
