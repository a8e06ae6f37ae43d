// Multilevel selective sampling, which is adaptive sampling, of all blocks of a tile at once.
#pragma once

#include "scene/snapshot.h"
#include "selective/pixel_masks.simd.h"
#include "selective/sampling_plan.h"

TESSERA_SIMD_BEGIN

// The kind of value that is sampled. It decides how values are compared, and whether the surfaces are known beforehand.
enum class Quantity {
  pixels,      // Only the first four channels (8-bit RGBA) are compared. A surface is known once it is sampled.
  visibility,  // The visibility of a light, from 0 to 1.
  radiance,    // Incoming radiance, before it is multiplied by `SparseTile::weight`.
};

class TileRefinement {
 public:
  // Only `wanted` pixels get values, in the first `channels` planes. Pixels at `discontinuities` are never
  // interpolated. `corner` is the tile's corner in the frame.
  TileRefinement(const SamplingPlan& plan, const ViewConstants& view, Point corner, Quantity quantity, int channels,
                 const TileSet& wanted, const BlockMasks& discontinuities, SparseTile& tile);

  // Interpolates what it can, and returns the pixels that the caller must sample before the next call. The list is
  // empty when all pixels are known.
  SampleIndices choose();

  // Returns true if the last list from `choose` was the coarse grid.
  [[nodiscard]] bool is_at_coarse_grid() const { return round_ == 1; }

  // Adds the interpolated pixels to `set`, and also the pixels that are still undecided.
  void mark_interpolated(TileSet& set) const;

 private:
  [[nodiscard]] Mask on_one_surface(const Gap& gap, int block) const;
  [[nodiscard]] Float difference(const Gap& gap, int block) const;
  void interpolate(const Gap& gap, int block, Mask where);
  void choose_coarse_grid(BlockMasks& chosen);
  void refine(const SamplingStep& step, BlockMasks& chosen);

  const SamplingPlan& plan_;
  const ViewConstants& view_;
  SparseTile& tile_;
  Quantity quantity_;
  int channels_;
  float step_per_pixel_;
  std::size_t round_ = 0;
  Aligned<float, blocks_per_tile> threshold_scale_;
  const BlockMasks& discontinuities_;
  BlockMasks wanted_;
  BlockMasks interpolated_;  // This includes the pixels that are still undecided.
};

// Returns the pixels that do not lie on one surface with both ends of their gap. All surfaces of the tile must be
// known.
BlockMasks find_discontinuities(const SamplingPlan& plan, const ViewConstants& view, const SparseTile& tile);

// Returns the largest depth change between adjacent pixels, beyond the surface's slope, that is not a discontinuity. It
// is in scene units for an orthographic view, and relative to the depth for a perspective view.
float max_depth_step(const ViewConstants& view);

TESSERA_SIMD_END
