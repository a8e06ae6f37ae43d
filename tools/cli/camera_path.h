// The text file of --camera-path.
#pragma once

#include <vector>

#include "options.h"

namespace cli {

// Reads `options.path`, and returns the camera of each line. There is at least one. Throws `FileError`.
std::vector<tessera::Camera> read_camera_path(const CameraOptions& options);

}  // namespace cli
