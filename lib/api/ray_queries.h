#pragma once

#include <tessera/camera.h>
#include <tessera/ray.h>

#include <span>
#include <vector>

#include "api/ray_query_kernels.h"
#include "cull/instance_bvh.h"
#include "trace/lazy_tracer.h"

namespace tessera {

// The ray queries of `Renderer`, on one scene. Use it inside an arena.
class RayQueries {
 public:
  RayQueries(const RayQueryKernels& kernels, LazyTracer& tracer, const SceneData& scene);

  [[nodiscard]] RayHit pick(InstanceBvh& bvh, const Camera& camera, Size size, Point pixel) const;
  [[nodiscard]] std::vector<RayHit> intersect(std::span<const Ray> rays, Faces faces) const;
  [[nodiscard]] std::vector<bool> occluded(std::span<const Ray> rays) const;

 private:
  // Calls `trace` in parallel on chunks of the rays, with the index of each chunk's first ray.
  void for_each_chunk(std::span<const Ray> rays, const auto& trace) const;
  [[nodiscard]] RayHit to_ray_hit(const PlainHit& hit) const;

  const RayQueryKernels& kernels_;
  const SceneData& scene_;
  SceneBvh bvh_;
};

}  // namespace tessera
