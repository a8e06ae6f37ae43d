// The floor for a ray tracer: Embree alone, on one tree of the best quality, with no filter and no shading.
#pragma once

#include <tessera/renderer.h>

#include <cstdint>
#include <vector>

#include "core/threads.h"
#include "trace/embree/api.h"

namespace tessera::bench {

// Of all visible instances, flattened. Here and below, the scene must outlive the tree.
embree::Scene build_flat_bvh(RTCDevice device, const Scene& scene);

class BareEmbree {
 public:
  BareEmbree(const Scene& scene, Simd simd);

  // Traces a ray through each pixel's centre, and one from each hit to each sun that the surface faces.
  // Gives the number of pixels that show anything.
  std::size_t trace(const Camera& camera, Size size);

 private:
  Simd simd_;
  Arena arena_{0};
  embree::Device device_;
  embree::Scene bvh_;
  std::vector<Eigen::Vector3f> to_lights_;
};

}  // namespace tessera::bench
