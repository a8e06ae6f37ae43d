// Space is glTF's: right-handed, with +Y up. Cameras and lights look down their own -Z.
#pragma once

#include <tessera/export.h>

#include <Eigen/Geometry>

namespace tessera {

// None of these types is aligned, so their layout does not change with the caller's -march.

/// A point or a direction, in scene units.
using Vec3 = Eigen::Vector3d;

/// An affine map from an object's own space to the world. `Eigen::Affine3d` converts to it.
using Transform = Eigen::Transform<double, 3, Eigen::Affine, Eigen::DontAlign>;

/// A projection matrix. `Eigen::Matrix4d` converts to it.
using Matrix4 = Eigen::Matrix<double, 4, 4, Eigen::DontAlign>;

/// A box along the world's axes. It starts empty.
using Bounds = Eigen::AlignedBox3d;

/// The pose of a camera at `eye` that looks at `target`, with `up` pointing up in the picture.
/// In a view straight down or up the `up` axis, the picture's right is +X (+Y if `up` is along X).
/// Throws `ArgumentError` if `eye` equals `target`, `up` is zero or a number is not finite.
[[nodiscard]] TESSERA_API Transform look_at(const Vec3& eye, const Vec3& target, const Vec3& up = Vec3::UnitY());

}  // namespace tessera
