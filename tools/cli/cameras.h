// The cameras that the command line describes.
#pragma once

#include <tessera/scene.h>

#include "options.h"

namespace cli {

// Checks the lens's options against each other, and completes its intrinsics and `options.framing` for this image size.
void complete_lens(tessera::Size size, CameraOptions& options);

// Returns a camera with OpenCV's world-to-camera transform, and the options' lens and clip planes.
tessera::Camera extrinsics_camera(const tessera::Transform& extrinsics, const CameraOptions& options);

// Returns a camera at `eye` with the options' up vector, projection and clip planes.
tessera::Camera look_at_camera(const tessera::Vec3& eye, const tessera::Vec3& target, const CameraOptions& options);

// Returns the camera to use when there is no camera path.
tessera::Camera single_camera(const CameraOptions& options, const tessera::Scene& scene, const tessera::Bounds& bounds);

}  // namespace cli
