// The tasks that frames and ray queries are made of.
#pragma once

#include <cstdint>
#include <span>

#include "core/tile.h"
#include "render/job.h"
#include "render/worker.h"
#include "scene/snapshot.h"

namespace tessera {

// Some of one instance's clusters.
struct ClusterRange {
  int instance, begin, end;
};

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
  // Culls clusters, and sets up and bins their triangles.
  void (*bin_clusters)(const Snapshot& snapshot, const ClusterRange& range, Worker& worker);

  // Takes a tile from its bins, or from nothing, to finished pixels.
  void (*draw_tile)(const FrameJob& job, const TileTask& task, Worker& worker);

  // The distance is a depth.
  PlainHit (*pick)(const Snapshot& snapshot, const TracedScene& scene, Point pixel);
  void (*intersect)(const TracedScene& scene, std::span<const PlainRay> rays, bool both_faces, PlainHit* hits);
  void (*occlude)(const TracedScene& scene, std::span<const PlainRay> rays, std::uint8_t* occluded);
};

}  // namespace tessera
