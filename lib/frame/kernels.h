// The tasks that frames and ray queries are made of.
#pragma once

#include <cstdint>
#include <span>

#include "core/tile.h"
#include "cull/kernels.h"
#include "frame/job.h"
#include "frame/thread_scratch.h"
#include "post/resample.h"
#include "post/summed_area.h"
#include "scene/meshlet_range.h"
#include "scene/snapshot.h"

namespace tessera {

struct TileTask {
  int index;  // row by row
  Point corner;
  bool timed;
};

// A `Ray` with a unit direction, measured from the tracer's origin. It loads as two quads.
struct PlainRay {
  Xyz origin;
  float start;
  Xyz direction;
  float end;
};

struct PlainHit {
  int instance, triangle;
  float distance, second, third;
};

struct KernelTable {
  CullKernels cull;

  // Sets up and bins the triangles of some clusters.
  void (*bin_meshlets)(const Snapshot& snapshot, const MeshletRange& range, ThreadScratch& scratch);

  // Takes a tile from its bins, or from nothing, to finished pixels. Gives false, and shades nothing, if a suspect
  // shows in it.
  bool (*draw_tile)(const FrameJob& job, const TileTask& task, ThreadScratch& scratch);

  void (*trace_paths)(const FrameJob& job, const PathTask& task, ThreadScratch& scratch);

  SummedAreaKernels summed_area;
  void (*encode_accumulation)(const AccumulationBuffer& accumulation, PostSteps finish, const FrameOutput& output,
                              Point corner);
  ResampleKernels resample;

  // The distance is a depth.
  PlainHit (*pick)(const Snapshot& snapshot, const TracedScene& scene, Point pixel);
  void (*intersect)(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits);
  void (*occlude)(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded);
};

}  // namespace tessera
