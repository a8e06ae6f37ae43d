#pragma once

#include <tessera/renderer.h>

#include <memory>

#include "scene/scene_data.h"
#include "scene/viewpoint.h"
#include "trace/traced_scene.h"

namespace tessera {

// A scene as the ray tracer holds it, until either changes.
struct SceneBvh {
  // For rays that are measured from `eye`.
  [[nodiscard]] TracedScene seen_from(const Vec3& eye) const {
    return {handle, records, plain(eye - origin), max_ray_magnitude};
  }

  RTCSceneTy* handle;
  const InstanceRecord* records;
  Vec3 origin;  // the point of the scene from which their coordinates are measured
  float max_ray_magnitude;
};

class Tracer;

// A tracer that is made for the first ray. A build has either the folder `embree` or `absent` behind it.
class LazyTracer {
 public:
  explicit LazyTracer(Simd simd) : simd_(simd) {}

  // Call it inside an arena. Several threads may ask again for the scene that it has.
  SceneBvh of(const SceneData& scene);

 private:
  Simd simd_;
  std::shared_ptr<Tracer> tracer_;
};

}  // namespace tessera
