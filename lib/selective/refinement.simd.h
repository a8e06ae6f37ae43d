// Multilevel selective sampling of all blocks of a tile at once.
#pragma once

#include "scene/snapshot.h"
#include "selective/pixel_masks.simd.h"
#include "selective/sampling_plan.h"

TESSERA_SIMD_BEGIN

// What a tile's values are. That decides how they are compared, and whether its surfaces are known beforehand.
enum class Quantity {
  pixels,      // four 8-bit channels, and any others that ride along; a pixel's surface is found by sampling it
  visibility,  // of a light, from 0 to 1
  radiance,    // before `SparseTile::weight`
};

class TileRefinement {
 public:
  // Only `wanted` pixels get values, in the first `channels` planes, and those at `discontinuities` are never
  // interpolated. `corner` is the tile's in the frame.
  TileRefinement(const SamplingPlan& plan, const View& view, Point corner, Quantity quantity, int channels,
                 const TileSet& wanted, const BlockMasks& discontinuities, SparseTile& tile);

  // Interpolates all that it can, and lists the pixels that the caller must sample before the next call: none, when all
  // are known.
  SampleIndices choose();

  // Whether its last list was that of the grid.
  [[nodiscard]] bool is_at_coarse_grid() const { return round_ == 1; }

  // Adds the pixels that have been interpolated to `set`, and those that are not decided yet.
  void mark_interpolated(TileSet& set) const;

 private:
  [[nodiscard]] Mask on_one_surface(const Gap& gap, int block) const;
  [[nodiscard]] Float difference(const Gap& gap, int block) const;
  void interpolate(const Gap& gap, int block, Mask where);
  void choose_coarse_grid(BlockMasks& chosen);
  void refine(const SamplingStep& step, BlockMasks& chosen);

  const SamplingPlan& plan_;
  const View& view_;
  SparseTile& tile_;
  Quantity quantity_;
  int channels_;
  float step_per_pixel_;
  std::size_t round_ = 0;
  Aligned<float, blocks_per_tile> threshold_scale_;
  const BlockMasks& discontinuities_;
  BlockMasks wanted_;
  BlockMasks interpolated_;  // interpolated, or yet to be decided
};

// The pixels that do not lie on one surface with both ends of their gaps, in a tile whose surfaces are all known.
BlockMasks find_discontinuities(const SamplingPlan& plan, const View& view, const SparseTile& tile);

// How far the depth may change from a pixel to the next, beyond its slope, and still be no step: in scene units, and in
// a perspective view for each unit of depth.
float max_depth_step(const View& view);

TESSERA_SIMD_END
