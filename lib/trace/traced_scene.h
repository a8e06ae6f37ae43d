#pragma once

#include <array>

#include "core/plain.h"
#include "scene/instance_record.h"

struct RTCSceneTy;

namespace tessera {

struct BoundedBvh {
  RTCSceneTy* handle = nullptr;  // It is null if the BVH would be empty.
  Xyz center{}, half_size{};     // A box around it.
};

// The BVH of the static group, and the TLAS of the other instances.
using BvhHandles = std::array<BoundedBvh, 2>;

// The state that kernels need to trace rays. It is valid until the scene or its tracer changes.
struct TracedScene {
  BvhHandles handles;
  const InstanceRecord* records;  // The index is that of the `DrawTable`, which is also Embree's geometry ID.
  Xyz eye;                        // The point that ray origins are relative to, in the BVH's coordinates.
  // A ray misses everything if its origin in the BVH's coordinates, or its direction, is longer than this.
  float max_ray_magnitude;
  std::size_t triangle_count;  // A mesh counts once for each instance.
};

}  // namespace tessera
