#pragma once

#include <tessera/choices.h>
#include <tessera/gbuffer.h>

#include <span>

#include "cull/occludees.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"
#include "raster/bins.h"
#include "scene/snapshot.h"
#include "selective/sampling_plan.h"
#include "temporal/history_frame.h"
#include "temporal/sparse_depth.h"
#include "trace/traced_scene.h"

namespace tessera {

constexpr bool is_rasterized(Mode mode) { return mode == Mode::raster || mode == Mode::hybrid; }

// All that the tiles of one frame read.
struct FrameJob {
  [[nodiscard]] bool rasterizes() const { return is_rasterized(mode); }

  // Whether every block has more to it than its opaque surfaces.
  [[nodiscard]] bool composes() const { return accumulation != nullptr || snapshot.background.any(); }

  // Whether selective sampling picks whole pixels, and not only their traced light. The sky's many rays are saved more
  // often where textures are no reason to sample, and reuse needs the surface of every pixel.
  [[nodiscard]] bool samples_pixels() const {
    return plan != nullptr && mode == Mode::ray && !composes() && !snapshot.effects.blending &&
           !snapshot.effects.environment_shadows && reuse == nullptr;
  }

  const Snapshot& snapshot;
  Mode mode;
  std::span<const Bins* const> bins{};  // unless visibility is traced
  TracedScene traced;                   // if there are any rays
  const SamplingPlan* plan;             // null unless sampling is selective
  const FrameOutput& output;
  const Shader* shader;              // null unless the user has one
  HiZBuffer* depth = nullptr;        // null unless occlusion culling needs it
  Occludees* occludees = nullptr;    // null if all that can show is in the bins
  AccumulationBuffer* accumulation;  // null if colours go straight to the film

  // Only in a sequence.
  const ReuseJob* reuse = nullptr;
  SparseDepth* sparse_depth = nullptr;

  // Without rays, a frame with glass is drawn twice: without it, and then again in the tiles that have some.
  bool skips_glass = false;
  const Pyramid* behind_glass = nullptr;
};

}  // namespace tessera
