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

struct Tasks {
  CullKernels cull;

  // Sets up and bins the triangles of some clusters.
  void (*bin_clusters)(const Snapshot& snapshot, const ClusterRange& range, Worker& worker);

  // Takes a tile from its bins, or from nothing, to finished pixels. Gives false, and shades nothing, if a suspect
  // shows in it.
  bool (*draw_tile)(const FrameJob& job, const TileTask& task, Worker& worker);

  void (*trace_paths)(const FrameJob& job, const PathTask& task, Worker& worker);

  SummedAreaKernels summed_area;
  void (*develop_canvas)(const Canvas& canvas, Finish finish, const Film& film, Point corner);
  ResampleKernels resample;

  // The distance is a depth.
  PlainHit (*pick)(const Snapshot& snapshot, const TracedScene& scene, Point pixel);
  void (*intersect)(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits);
  void (*occlude)(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded);
};

}  // namespace tessera
