// Selective sampling of traced light, over surfaces that are known at every pixel of a tile.
#pragma once

#include <optional>
#include <span>

#include "core/wavefront.h"
#include "selective/refinement.simd.h"

TESSERA_SIMD_BEGIN

class SelectiveLight {
 public:
  // `wavefronts` are the tile's resolved blocks. Pixels that get interpolated light are added to `interpolated`.
  SelectiveLight(const SamplingPlan& plan, const Snapshot& snapshot, const VisibilityBuffer& visibility,
                 std::span<Wavefront> wavefronts, SparseTile& tile, TileSet& interpolated);

  // Reads the depth and the instance of each pixel, and finds the discontinuities. Call it before the first `start`,
  // and again whenever the wavefronts hold other samples.
  void read_surfaces();

  // Begins one lighting term. The wavefronts must have their `wanted` samples, and for radiance also their `lobes`.
  void start(Quantity quantity, int channels);

  // Returns the samples whose incoming light the caller must trace next. The list is empty when the term is complete.
  SampleIndices choose();

 private:
  [[nodiscard]] float incoming_at(int channel, int index) const {
    return wavefronts_[block_at(index)].incoming[channel][sample_at(index)];
  }
  [[nodiscard]] SampleIndices sorted_by_instance(SampleIndices indices) const;
  bool fill_if_uniform();
  void copy_incoming_to_tile();
  void copy_incoming_to_wavefronts();
  SampleIndices choose_edge_samples(const TileRefinement& refinement);

  const SamplingPlan& plan_;
  const Snapshot& snapshot_;
  const VisibilityBuffer& visibility_;
  std::span<Wavefront> wavefronts_;
  SparseTile& tile_;
  TileSet& interpolated_;

  BlockMasks discontinuities_;
  std::optional<TileRefinement> refinement_;  // It is reset once every pixel's first sample is known.
  int channels_ = 0;
  SampleIndices chosen_;
};

TESSERA_SIMD_END
