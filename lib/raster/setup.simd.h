#pragma once

#include <array>
#include <cstdint>

#include "core/lanes.simd.h"
#include "raster/bins.h"
#include "raster/packet.simd.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// The geometry stage for one instance's meshlets: vertex transform, clipping, back-face and small-triangle culling, and
// binning into tiles.
class TriangleSetup {
 public:
  TriangleSetup(const ViewConstants& view, const Draw& draw, int instance, Bins& bins);

  void add(const Meshlet& meshlet);

  // Adds points or lines that are already projected, and lie within the guard band.
  void add_points_and_lines(const Triangles& t, Mask live);

  // Bins the triangles that are still queued, and returns the total number of binned triangles.
  std::uint64_t finish();

 private:
  // Triangles that survive culling are queued until there are about this many, so that nearly all packets are full.
  static constexpr int queue_capacity = 256;

  void add_clipped(const Meshlet& meshlet, int index);
  void add_projected(const Triangles& t, Mask live);
  void add_triangles(Triangles t, Mask live);
  void enqueue(const Triangles& t, Mask live, int corners);
  void bin_queue();
  void bin_packet(const int* words, int size);

  const ViewConstants& view_;
  const Draw& draw_;
  int instance_;
  Bins& bins_;
  bool two_sided_;
  std::uint64_t binned_ = 0;

  std::array<Aligned<float, meshlet_vertices>, 4> in_clip_space_;
  int queued_ = 0;
  Aligned<int, field::count * queue_capacity> queue_;
};

TESSERA_SIMD_END
