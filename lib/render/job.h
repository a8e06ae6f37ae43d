#pragma once

#include <tessera/settings.h>

#include <span>

#include "adapt/plan.h"
#include "cull/suspects.h"
#include "post/film.h"
#include "raster/bins.h"
#include "scene/snapshot.h"
#include "trace/traced_scene.h"

namespace tessera {

// All that the tiles of one frame read.
struct FrameJob {
  const Snapshot& snapshot;
  Mode mode;
  std::span<const Bins* const> bins;  // unless visibility is traced
  TracedScene traced;                 // if there are any rays
  const SamplingPlan* plan;           // null unless sampling is selective
  const Film& film;
  DepthGrid* depth;    // null unless occlusion culling needs it
  Suspects* suspects;  // null if all that can show is in the bins
};

}  // namespace tessera
