#pragma once

#include "core/plain.h"
#include "scene/instance_record.h"

struct RTCSceneTy;

namespace tessera {

// What kernels need in order to trace rays. It holds until the scene or its tracer changes.
struct TracedScene {
  RTCSceneTy* handle;
  const InstanceRecord* records;  // indexed as the `DrawTable`, which is also the geometry's number in Embree
  Xyz eye;                        // the point that rays are measured from, in the tracer's space
  float max_ray_magnitude;  // a ray that starts farther from that space's origin, or has a longer direction, meets
                            // nothing
};

}  // namespace tessera
