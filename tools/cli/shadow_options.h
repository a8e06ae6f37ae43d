// The options that change how the lights and the instances of a loaded scene cast shadows.
#pragma once

#include <tessera/scene.h>

#include "options.h"

namespace cli {

// Warns of an option that changes nothing.
void apply_shadow_options(const ShadowOptions& options, tessera::Scene& scene);

}  // namespace cli
