#pragma once

#include <tessera/scene.h>

#include <span>
#include <vector>

namespace tessera {

// Returns a bounded number of points whose convex hull is that of all `poses` without their strays, to within 1% of
// its size. There are none if nothing is visible.
std::vector<Vec3> outline_points(std::span<const Scene> poses);

}  // namespace tessera
