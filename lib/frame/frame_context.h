#pragma once

#include <tessera/gbuffer.h>

#include <span>

#include "core/pyramid.h"
#include "cull/occludees.h"
#include "denoise/noisy_frame.h"
#include "frame/frame_plan.h"
#include "integrators/path/film.h"
#include "interleaved/signal_buffer.h"
#include "post/accumulation_buffer.h"
#include "post/frame_output.h"
#include "raster/bins.h"
#include "shade/light/light_distribution.h"
#include "temporal/sparse_depth.h"
#include "trace/traced_scene.h"

namespace tessera {

// The buffers through which the passes of a frame hand on their results. They are kept from frame to frame, and one
// that no plan has used takes no memory.
struct FrameBuffers {
  // Rays hit the exact meshes, so they need a table of their own if the camera sees levels of detail.
  DrawTable& draws_of_rays(const FramePlan& plan) { return plan.lod ? exact_draws : draws; }

  DrawTable draws, exact_draws;
  SignalBuffer signals;
  AccumulationBuffer accumulation;
  Pyramid behind_glass;  // A mip chain of the frame without its glass.
  SparseDepth sparse_depth;

  // For `Mode::path`. The first two last until `Renderer::refine` has ended.
  LightDistribution lights;
  Film film;
  NoisyFrame noisy;
};

// All that the tasks of one frame read. Only the contents of the buffers change while the frame is drawn.
struct FrameContext {
  FramePlan plan;
  Snapshot snapshot;
  FrameOutput output;
  TracedScene scene;  // For `FramePlan::traces_rays`.
  ReuseJob reuse;     // For `FramePlan::reuse`.
  const Shader& custom_shader;
  FrameBuffers& buffers;
};

// The input of one pass over the tiles.
struct TileJob {
  const FrameContext& frame;
  std::span<const Bins* const> bins;  // The bins of each thread. There are none if visibility is traced.
  OcclusionFeedback occlusion;
};

struct TileTask {
  int index;  // Tiles are numbered row by row.
  Point corner;
  bool timed;
};

enum class TileStatus {
  finished,
  incomplete,  // An occludee may show in the tile, so it must be drawn again after the second phase of culling.
};

}  // namespace tessera
