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
  void intersect(std::span<const Ray> rays, Faces faces, const RayHitView& view) const;
  void occluded(std::span<const Ray> rays, std::span<std::uint8_t> results) const;

 private:
  // Calls `trace` in parallel on chunks of the rays, with the index of each chunk's first ray.
  void for_each_chunk(std::span<const Ray> rays, const auto& trace) const;
  // Like `for_each_chunk`, but calls `take` with each chunk's rays and their closest hits.
  void for_each_traced_chunk(std::span<const Ray> rays, Faces faces, const auto& take) const;
  [[nodiscard]] RayHit to_ray_hit(const PlainHit& hit) const;

  // These write a chunk's hits into `view`, from the element `first` on.
  void write_geometry(std::span<const PlainHit> hits, const RayHitView& view, std::size_t first) const;
  void write_surfaces(std::span<const PlainRay> rays, std::span<PlainHit> hits, const RayHitView& view,
                      std::size_t first) const;

  const RayQueryKernels& kernels_;
  const SceneData& scene_;
  SceneBvh bvh_;
};

}  // namespace tessera
