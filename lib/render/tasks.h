// The two kinds of task that a frame is made of.
#pragma once

#include <span>

#include "core/tile.h"
#include "post/film.h"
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

struct Tasks {
  // Culls clusters, and sets up and bins their triangles.
  void (*bin_clusters)(const Snapshot& snapshot, const ClusterRange& range, Worker& worker);

  // Takes a tile from its bins to finished pixels.
  void (*draw_tile)(const Snapshot& snapshot, std::span<const Bins* const> bins, const Film& film, const TileTask& task,
                    Worker& worker);
};

}  // namespace tessera
