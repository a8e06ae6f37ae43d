#pragma once

#include <tessera/frame.h>

#include "core/stage_timer.h"
#include "scene/snapshot.h"
#include "trace/traced_scene.h"

namespace tessera {

// What every pass and integrator gets while it works on one task: the frame's constants, and the thread's counters.
struct RenderContext {
  const Snapshot& snapshot;
  const DrawTable& draws;
  const DrawTable& secondary_draws;  // For the hits of secondary rays, which never see a level of detail.
  const TracedScene& scene;          // It is empty in a frame without rays.
  Stats& stats;
  StageTimer& timer;
};

}  // namespace tessera
