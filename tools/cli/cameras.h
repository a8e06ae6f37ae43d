#pragma once

#include <tessera/scene.h>

#include <vector>

#include "options.h"

namespace cli {

// Makes the framing fit the picture, and the lens if the options have one of their own.
void fit_framing(tessera::Size size, CameraOptions& options);

// The cameras that the options give without the scene: those of a camera path, or none. It also checks the lens.
std::vector<tessera::Camera> path_cameras(const CameraOptions& options);

// The camera of a single picture.
tessera::Camera single_camera(const CameraOptions& options, const tessera::Scene& scene, const tessera::Bounds& bounds);

}  // namespace cli
