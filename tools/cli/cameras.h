// The cameras that the command line describes.
#pragma once

#include <tessera/scene.h>

#include <vector>

#include "options.h"

namespace cli {

// Fits `options.framing` to the image's aspect ratio, and to the intrinsics or projection matrix if one is given.
void fit_framing(tessera::Size size, CameraOptions& options);

// Returns the cameras of --camera-path, or none without that option. It needs no scene, and also validates the
// projection options.
std::vector<tessera::Camera> path_cameras(const CameraOptions& options);

// Returns the camera to use when there is no camera path.
tessera::Camera single_camera(const CameraOptions& options, const tessera::Scene& scene, const tessera::Bounds& bounds);

}  // namespace cli
