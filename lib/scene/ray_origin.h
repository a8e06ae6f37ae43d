// The origin of the coordinates in which rays are traced. Embree works in floats, so it must lie near the scene.
#pragma once

#include "scene/scene_data.h"

namespace tessera {

struct RayOrigin {
  // Returns whether most of the scene would be precise enough around another origin too.
  [[nodiscard]] bool can_use(const Vec3& other) const {
    constexpr double max_radii = 256;  // Each doubling of this distance costs one bit of precision.
    return (other - point).lpNorm<Eigen::Infinity>() <= max_radii * radius;
  }

  Vec3 point = Vec3::Zero();  // It is zero for a scene that surrounds zero.
  double radius = 0;          // The half size of the cube that holds half of the instances.
};

// The result depends only on the scene's current state, and seldom changes when instances move.
RayOrigin choose_ray_origin(const SceneData& scene);

}  // namespace tessera
