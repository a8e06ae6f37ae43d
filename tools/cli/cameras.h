// The cameras that the command line describes.
#pragma once

#include <tessera/scene.h>

#include "options.h"

namespace cli {

// Fits `options.framing` to the image's aspect ratio, and to the intrinsics or projection matrix if one is given.
void fit_framing(tessera::Size size, CameraOptions& options);

// Returns a camera at `eye` with the options' up vector, projection and clip planes.
tessera::Camera look_at_camera(const tessera::Vec3& eye, const tessera::Vec3& target, const CameraOptions& options);

// Returns the camera to use when there is no camera path.
tessera::Camera single_camera(const CameraOptions& options, const tessera::Scene& scene, const tessera::Bounds& bounds);

}  // namespace cli
