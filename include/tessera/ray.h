#pragma once

#include <tessera/geometry.h>
#include <tessera/handle.h>

#include <array>
#include <cstdint>
#include <limits>

namespace tessera {

/// A piece of a line through a scene. Distances are in scene units.
struct Ray {
  Vec3 origin = Vec3::Zero();
  Vec3 direction = -Vec3::UnitZ();  ///< Any length but zero.
  double min_distance = 0;          ///< At least 0. For a ray that starts on a surface, give a little more.
  double max_distance = std::numeric_limits<double>::infinity();  ///< Nothing beyond this is hit.
};

/// Which sides of triangles stop a ray.
enum class Faces {
  visible,  ///< Those that a camera sees: front faces, and back faces of double-sided materials.
  both,     ///< As for shadows.
};

/// Where a ray meets a triangle. For a ray that meets none, all is zero.
struct RayHit {
  explicit operator bool() const { return static_cast<bool>(instance); }

  InstanceId instance{};
  std::uint32_t triangle = 0;  ///< Counted from 1, in the order of the mesh's input.
  double distance = 0;         ///< From the ray's origin, in scene units.
  Vec3 position = Vec3::Zero();
  std::array<float, 3> barycentric{};  ///< The weight of each of the triangle's corners. They add up to 1.
};

}  // namespace tessera
