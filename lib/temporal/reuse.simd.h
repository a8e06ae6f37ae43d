#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/pixel_set.h"
#include "core/stage_timer.h"
#include "shade/shading_cache.h"
#include "temporal/history_frame.h"

TESSERA_SIMD_BEGIN

// Render-target reuse in one tile: a reverse reprojection cache. Two probe blocks are shaded first and in full. The
// error that the history would have had there decides how many of the other blocks are refreshed too.
class TileReuse final : public ShadingCache {
 public:
  // `samples` is scratch memory for each wavefront that is shaded at once. Reused pixels are added to `reused`.
  TileReuse(const ReuseJob& job, const Snapshot& snapshot, const VisibilityBuffer& visibility,
            std::span<ReprojectedSamples> samples, TileSet& reused, StageTimer& timer);

  [[nodiscard]] unsigned probes() const { return probes_; }

  // Returns the blocks that need interleaved rays, since they will shade more than a few samples. It shades nothing,
  // and `wavefront` is scratch memory.
  [[nodiscard]] unsigned blocks_to_shade(Wavefront& wavefront);

  // Call this after the probes have been shaded, and before the other blocks.
  void choose_refreshed_blocks();

  bool before_resolve(Wavefront& wavefront) override;
  bool before_light(Wavefront& wavefront) override;
  bool before_rays(Wavefront& wavefront) override;
  void finish(Wavefront& wavefront) override;

 private:
  [[nodiscard]] ReprojectedSamples& samples_of(const Wavefront& wavefront) const {
    return samples_[wavefront.block % samples_.size()];
  }

  // Returns a mask of the first `count` drawn blocks in this frame's refresh order.
  [[nodiscard]] unsigned first_blocks(int count) const;

  void refresh(float fraction);

  void measure_error(const Wavefront& wavefront, const ReprojectedSamples& samples);
  void update_history(int block, Wavefront& wavefront, const ReprojectedSamples& samples) const;
  void clear_history(int block) const;

  const ReuseJob& job_;
  const Snapshot& snapshot_;
  const VisibilityBuffer& visibility_;
  std::span<ReprojectedSamples> samples_;
  TileSet& reused_;
  StageTimer& timer_;
  unsigned probes_, refreshed_;
  float squared_error_ = 0;
  int measured_ = 0;
};

TESSERA_SIMD_END
