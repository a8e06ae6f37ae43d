#pragma once

#include <vector>

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// One thread's working memory for the `WhittedIntegrator`.
struct WhittedScratch {
  std::vector<Wavefront> secondary;  // One wavefront for each bounce.
  LightList nearby;                  // The lights that survive light culling.
  LightList shadow_group;            // The lights whose shadow rays have been traced, and that wait for the light loop.
};

}  // namespace tessera
