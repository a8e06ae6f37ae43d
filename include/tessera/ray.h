// Rays and hits, for the ray queries of `Renderer`.
#pragma once

#include <tessera/geometry.h>
#include <tessera/handle.h>
#include <tessera/image.h>

#include <array>
#include <cstdint>
#include <limits>
#include <span>

namespace tessera {

/// A ray segment in world space. Distances are in scene units.
struct Ray {
  Vec3 origin = Vec3::Zero();
  Vec3 direction = -Vec3::UnitZ();  ///< Any length but zero.
  double min_distance = 0;          ///< At least 0. For a ray that starts on a surface, use a small offset.
  double max_distance = std::numeric_limits<double>::infinity();  ///< Hits beyond this distance are ignored.
};

/// The sides of triangles that a ray can hit.
enum class Faces {
  visible,  ///< The faces that a camera sees: front faces, and back faces of double-sided materials.
  both,     ///< Front and back faces, as for shadow rays.
};

/// A ray-triangle intersection. For a miss, all members are zero.
struct RayHit {
  explicit operator bool() const { return static_cast<bool>(instance); }

  InstanceId instance{};
  std::uint32_t triangle = 0;  ///< Counted from 1, in the mesh's input order.
  double distance = 0;         ///< From the ray's origin, in scene units.
  Vec3 position = Vec3::Zero();
  std::array<float, 3> barycentric{};  ///< The barycentric weights of the triangle's vertices. They sum to 1.
};

/// The closest hits of many rays, as spans of the caller's own memory. Each span has one element per ray, or is empty
/// and then costs nothing. Values have the meaning that they have in `RayHit` and `Frame`, and are zero for a miss.
struct RayHitView {
  std::span<float> distances{};
  std::span<XyzDouble> positions{};
  std::span<Xyz> normals{};  ///< Without normal mapping, on the side of the triangle that the ray hits.
  std::span<std::uint32_t> instance_ids{};
  std::span<std::uint32_t> triangle_ids{};
  std::span<std::uint32_t> labels{};
  std::span<RgbaFloat> base_color{};  ///< Textures are read at their full resolution.
  std::span<Xyz> barycentrics{};
};

}  // namespace tessera
