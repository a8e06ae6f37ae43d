// The text file of --camera-path.
#pragma once

#include <vector>

#include "options.h"

namespace cli {

struct PathPose {
  tessera::Vec3 eye, target;
};

// Reads `options.path`. There is at least one pose, and `look_at_camera` accepts each. Throws `FileError`.
std::vector<PathPose> read_camera_path(const CameraOptions& options);

}  // namespace cli
