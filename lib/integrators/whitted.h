#pragma once

#include <optional>
#include <vector>

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// One thread's working memory for the `WhittedIntegrator`.
struct WhittedScratch {
  std::vector<Wavefront> secondary;  // One wavefront for each bounce.
  LightList nearby;                  // The lights that survive light culling.
  LightList shadow_group;            // The lights whose shadow rays have been traced, and that wait for the light loop.
  std::optional<int> channel;  // While refraction is traced for one colour channel at a time, this is that channel.
};

}  // namespace tessera
