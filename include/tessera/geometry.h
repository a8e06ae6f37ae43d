// Vectors, transforms and bounding boxes. The coordinate system is glTF's: right-handed, with +Y up. Cameras and lights
// look down their local -Z.
#pragma once

#include <tessera/export.h>

#include <Eigen/Geometry>

namespace tessera {

// None of these types is over-aligned, so their layout does not change with the caller's -march.

/// A point or a direction, in scene units.
using Vec3 = Eigen::Vector3d;

/// An affine transform from object space to world space. `Eigen::Affine3d` converts to this type.
using Transform = Eigen::Transform<double, 3, Eigen::Affine, Eigen::DontAlign>;

/// A projection matrix. `Eigen::Matrix4d` converts to this type.
using Matrix4 = Eigen::Matrix<double, 4, 4, Eigen::DontAlign>;

/// An axis-aligned bounding box (AABB) in world space. The default box is empty.
using Bounds = Eigen::AlignedBox3d;

/// Returns the camera-to-world pose of a camera at `eye` that looks at `target`, with `up` pointing up in the image. If
/// the view direction is parallel to `up`, the image's right is +X (or +Y, if `up` is along X).
/// Throws `ArgumentError` if `eye` equals `target`, `up` is zero or a number is not finite.
[[nodiscard]] TESSERA_API Transform look_at(const Vec3& eye, const Vec3& target, const Vec3& up = Vec3::UnitY());

}  // namespace tessera
