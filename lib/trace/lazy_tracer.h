#pragma once

#include <tessera/renderer.h>

#include <memory>
#include <mutex>

#include "scene/scene_data.h"
#include "scene/viewpoint.h"
#include "trace/traced_scene.h"

namespace tessera {

// A handle to a scene's ray tracing BVH. It is valid until the scene or the tracer changes.
struct SceneBvh {
  // Returns the scene for rays whose origins are relative to `eye`.
  [[nodiscard]] TracedScene seen_from(const Vec3& eye) const {
    return {handles, records, plain(eye - origin), max_ray_magnitude, triangle_count};
  }

  BvhHandles handles;
  const InstanceRecord* records;
  Vec3 origin;  // The point of the scene that is the origin of the BVH's coordinates.
  float max_ray_magnitude;
  std::size_t triangle_count;
};

class Tracer;

// Creates the ray tracer on first use. Depending on the build, the folder `embree` or `absent` implements this class.
class LazyTracer {
 public:
  explicit LazyTracer(Simd simd) : simd_(simd) {}

  // Returns the scene's BVH, and builds or updates it if necessary. Call this function inside an arena. Concurrent
  // calls must all pass the same scene.
  SceneBvh bvh_for(const SceneData& scene);

 private:
  Simd simd_;
  std::mutex mutex_;
  std::shared_ptr<Tracer> tracer_;
};

}  // namespace tessera
