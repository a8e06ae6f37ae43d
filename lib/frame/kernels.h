#pragma once

#include "cull/kernels.h"
#include "frame/frame_context.h"
#include "frame/path_kernels.h"
#include "frame/thread_scratch.h"
#include "post/resample.h"
#include "post/summed_area.h"
#include "scene/meshlet_range.h"

namespace tessera {

// The vector code of a frame, for one instruction set. Code that is compiled once calls it through this table.
struct FrameKernels {
  using TileKernel = TileStatus (*)(const TileJob& job, const TileTask& task, ThreadScratch& scratch);

  CullKernels cull;
  void (*bin_meshlets)(const ViewConstants& view, const Draw& draw, const MeshletRange& range, Bins& bins,
                       Stats& stats);

  // The functions of `tile.simd.cpp`.
  TileKernel plan_reuse_tile, sample_interleaved_tile;
  TileKernel draw_deferred_tile, draw_selective_tile, draw_aov_tile, draw_transmission_tile;
  TileKernel keep_visible_triangles, encode_accumulated_tile;

  const PathKernels* path;
  SummedAreaKernels summed_area;
  ResampleKernels resample;
};

}  // namespace tessera
