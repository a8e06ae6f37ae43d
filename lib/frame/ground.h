#pragma once

#include <tessera/settings.h>

#include <optional>

#include "scene/viewpoint.h"

namespace tessera {

// Converts `Settings::ground`. Returns nothing if the frame has no ground, or nothing that could cast a shadow on it.
std::optional<ShadowCatcher> ground_for(const Scene& scene, const Viewpoint& viewpoint, const Settings& settings,
                                        const Lighting& lighting);

}  // namespace tessera
