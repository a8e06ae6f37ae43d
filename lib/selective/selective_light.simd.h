// Selective sampling of traced light, over surfaces that are known at every pixel of a tile.
#pragma once

#include <optional>
#include <span>

#include "core/wavefront.h"
#include "selective/refinement.simd.h"

TESSERA_SIMD_BEGIN

class SparseLight {
 public:
  // `waves` are the tile's blocks, resolved. Pixels that get interpolated light are added to `interpolated`.
  SparseLight(const SamplingPlan& plan, const Snapshot& snapshot, const VisibilityTile& visibility,
              std::span<Wave> waves, SparseTile& tile, TileSet& interpolated);

  // Begins one kind of light, for which the waves have their wanted samples, and their lobes if it is radiance.
  void start(Quantity quantity, int channels);

  // Lists the samples whose arrivals the caller must trace next: none, when all have theirs.
  Homes choose();

 private:
  [[nodiscard]] float arrival(int channel, int home) const {
    return waves_[block_at(home)].arrivals[channel][sample_at(home)];
  }
  [[nodiscard]] Homes by_instance(Homes homes) const;
  bool spread_even_light();
  void take_arrivals();
  void give_arrivals();
  Homes choose_further_samples(const TileSampler& sampler);

  const SamplingPlan& plan_;
  const Snapshot& snapshot_;
  Point corner_;
  std::span<Wave> waves_;
  SparseTile& tile_;
  TileSet& interpolated_;

  BlockMasks breaks_;
  std::optional<TileSampler> sampler_;  // until the pixels' first samples are known
  int channels_ = 0;
  Homes chosen_;
};

TESSERA_SIMD_END
