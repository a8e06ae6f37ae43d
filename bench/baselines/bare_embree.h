// The baseline for ray tracing: Embree alone, with one high-quality BVH, no any-hit filter and no shading.
#pragma once

#include <tessera/renderer.h>

#include <cstdint>
#include <vector>

#include "core/threads.h"
#include "trace/embree/api.h"

namespace tessera::bench {

// Builds one BVH over the triangles of all visible instances. The scene must outlive the BVH, or the `BareEmbree`.
embree::Scene build_flat_bvh(RTCDevice device, const Scene& scene);

struct RayCounts {
  std::size_t camera_hits = 0, shadow_rays = 0;
};

class BareEmbree {
 public:
  BareEmbree(const Scene& scene, Simd simd);

  // Traces a camera ray through each pixel's centre, and a shadow ray from each hit to each directional light that the
  // surface faces.
  RayCounts trace(const Camera& camera, Size size);

 private:
  Simd simd_;
  Arena arena_{0};
  embree::Device device_;
  embree::Scene bvh_;
  std::vector<Eigen::Vector3f> to_lights_;
};

}  // namespace tessera::bench
