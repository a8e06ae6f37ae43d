#pragma once

#include <tessera/camera.h>
#include <tessera/frame.h>
#include <tessera/scene.h>
#include <tessera/settings.h>

#include "frame/scene_cache.h"
#include "scene/previous_frame.h"
#include "temporal/forwarder.h"
#include "temporal/history.h"

namespace tessera {

// What ties a frame to the previous one of its sequence.
struct TemporalContext {
  const Change& change;
  History& history;
  Forwarder& forwarder;
  float reuse_error;  // See `ReuseJob::max_error`.
  Size full_size;     // A reduced-resolution frame is scaled up to this size.
};

// One frame to render. Its settings have been validated.
struct Request {
  // Brings the instance BVH up to date, and returns what the scene's visible instances use.
  [[nodiscard]] SceneFeatures features() const {
    structures.bvh.update(detail::Access::read(scene));
    return structures.bvh.root().features;
  }

  // Returns the request for other outputs or settings of the same view. Both must outlive the result.
  [[nodiscard]] Request with(const Settings& new_settings, const FrameView& new_targets) const {
    return {scene, structures, camera, new_settings, new_targets, previous, earlier_paths, temporal};
  }

  const Scene& scene;
  SceneStructures& structures;  // The frame brings them up to date with `scene`.
  const Camera& camera;
  const Settings& settings;
  const FrameView& targets;
  const PreviousView& previous;               // Motion vectors start here.
  int earlier_paths = 0;                      // The samples per pixel that `Renderer::refine` builds on.
  const TemporalContext* temporal = nullptr;  // Only a frame of a `Sequence` has one.
};

}  // namespace tessera
