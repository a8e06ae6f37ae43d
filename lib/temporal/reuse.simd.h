// Render-target reuse in one tile.
//
// The stages of the shader do not know of it: a sample that skips one is made idle for that stage. Two blocks are
// shaded first and whole, as probes. What the past would have given there says how many more must be.
#pragma once

#include "core/lanes.simd.h"
#include "selective/sparse_tile.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

class TileReuse {
 public:
  // Pixels that are reused are added to `reused`.
  TileReuse(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility, TileSet& reused);

  [[nodiscard]] unsigned probes() const { return probes_; }

  // After the probes, and before the other blocks.
  void judge();

  // A block that has samples takes these steps. Each of the first three says whether any is left for the next stage.
  bool before_resolve(int block, Wavefront& wavefront, ReprojectedSamples& samples) const;
  bool before_light(Wavefront& wavefront, ReprojectedSamples& samples) const;
  bool before_rays(Wavefront& wavefront, ReprojectedSamples& samples) const;
  void finish(int block, Wavefront& wavefront, const ReprojectedSamples& samples);

  void finish_empty(int block) const;

 private:
  // The blocks that are drawn, in this frame's order of refreshing.
  [[nodiscard]] unsigned first_blocks(int count) const;

  void measure(const Wavefront& wavefront, const ReprojectedSamples& samples);
  void keep(int block, Wavefront& wavefront, const ReprojectedSamples& samples) const;

  const ReuseJob& job_;
  const Snapshot& snapshot_;
  const VisibilityBuffer& visibility_;
  TileSet& reused_;
  unsigned probes_, refreshed_;
  float squared_error_ = 0;
  int measured_ = 0;
};

TESSERA_SIMD_END
