#include "selective/refinement.simd.h"

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN
namespace {

template <class T>
TESSERA_INLINE auto at(const TilePlane<T>& plane, int pixel, int block) {
  return load(&plane[pixel][block]);
}

// Returns how far a pixel's reversed Z may deviate from the line through the ends of a gap, if all lie on one surface.
TESSERA_INLINE Float tolerance(const ViewConstants& view, float step_per_pixel, const Gap& gap, Float first) {
  return step_per_pixel * gap.width * (view.perspective ? first : 1.0f);
}

}  // namespace

float max_depth_step(const ViewConstants& view) {
  constexpr float pixel_widths = 1;  // A larger value interpolates more curved surfaces, but misses small depth steps.
  return pixel_widths * view.pixel_size();
}

// The reversed Z of a plane is linear in screen space, so three collinear pixels reveal a depth discontinuity.
BlockMasks find_discontinuities(const SamplingPlan& plan, const ViewConstants& view, const SparseTile& tile) {
  const float step_per_pixel = max_depth_step(view);
  BlockMasks discontinuities;
  for (const SamplingStep& step : plan.steps) {
    for (const Gap& gap : step.gaps) {
      for (int block = 0; block < blocks_per_tile; block += lanes) {
        const Int object = at(tile.object, gap.pixel, block);
        const Float first = at(tile.reversed_z, gap.first, block), second = at(tile.reversed_z, gap.second, block);
        const Float error = abs(mix(first, second, gap.weight) - at(tile.reversed_z, gap.pixel, block));
        const Mask same =
            (object == at(tile.object, gap.first, block)) & (object == at(tile.object, gap.second, block));
        discontinuities[gap.pixel] |= to_bits(~(same & (2.0f * error <= tolerance(view, step_per_pixel, gap, first))))
                                      << block;
      }
    }
  }
  return discontinuities;
}

TileRefinement::TileRefinement(const SamplingPlan& plan, const ViewConstants& view, Point corner, Quantity quantity,
                               int channels, const TileSet& wanted, const BlockMasks& discontinuities, SparseTile& tile)
    : plan_(plan),
      view_(view),
      tile_(tile),
      quantity_(quantity),
      channels_(channels),
      step_per_pixel_(max_depth_step(view)),
      discontinuities_(discontinuities),
      wanted_(wanted) {
  for (int block = 0; block < blocks_per_tile; ++block)
    threshold_scale_[block] = plan.threshold_scale(child_corner(corner, block, block_size));
}

// The test of `find_discontinuities` for a gap whose own pixel is not known yet. A pixel beyond one of the gap's ends
// must confirm the slope.
TESSERA_INLINE Mask TileRefinement::on_one_surface(const Gap& gap, int block) const {
  const Int object = at(tile_.object, gap.first, block);
  const Float first = at(tile_.reversed_z, gap.first, block), second = at(tile_.reversed_z, gap.second, block);
  Mask confirmed = first_lanes(0);
  for (const auto& [pixel, position] : gap.outside) {
    const Float error = abs(mix(first, second, position) - at(tile_.reversed_z, pixel, block));
    confirmed |= from_bits(wanted_[pixel] >> block) & (error <= tolerance(view_, step_per_pixel_, gap, first));
  }
  return confirmed & (object == at(tile_.object, gap.second, block)) & (object != SparseTile::mixed);
}

// Returns the largest difference between the ends of a gap in any channel, in 8-bit steps.
TESSERA_INLINE Float TileRefinement::difference(const Gap& gap, int block) const {
  Float largest = 0.0f;
  for (int c = 0; c < (quantity_ == Quantity::pixels ? 4 : channels_); ++c) {
    Float first = at(tile_.values[c], gap.first, block), second = at(tile_.values[c], gap.second, block);
    if (quantity_ == Quantity::radiance) {  // A square root is close enough to the sRGB curve.
      const Float base = at(tile_.base, gap.pixel, block), weight = at(tile_.weight, gap.pixel, block);
      first = sqrt(base + weight * first);
      second = sqrt(base + weight * second);
    }
    largest = max(largest, abs(first - second));
  }
  return quantity_ == Quantity::pixels ? largest : 255.0f * largest;
}

// Lanes whose ends differ too much are written too. They are overwritten when they are sampled.
TESSERA_INLINE void TileRefinement::interpolate(const Gap& gap, int block, Mask where) {
  const auto fill_in = [&](TilePlane<float>& plane) TESSERA_LAMBDA {
    store(where, mix(at(plane, gap.first, block), at(plane, gap.second, block), gap.weight), &plane[gap.pixel][block]);
  };
  for (int c = 0; c < channels_; ++c) fill_in(tile_.values[c]);
  if (quantity_ != Quantity::pixels) return;
  fill_in(tile_.reversed_z);
  store(where, at(tile_.object, gap.first, block), &tile_.object[gap.pixel][block]);
}

// Chooses the coarse grid, and all pixels that cannot be interpolated whatever the values are. Sampling both together
// makes fuller and more coherent ray packets.
void TileRefinement::choose_coarse_grid(BlockMasks& chosen) {
  for (const int pixel : plan_.grid) chosen[pixel] = wanted_[pixel];
  for (const SamplingStep& step : plan_.steps) {
    for (const Gap& gap : step.gaps) {
      const int wanted = wanted_[gap.pixel],
                spanned = wanted_[gap.first] & wanted_[gap.second] & ~discontinuities_[gap.pixel];
      chosen[gap.pixel] = wanted & ~spanned;
      interpolated_[gap.pixel] = wanted & spanned;
    }
  }
}

void TileRefinement::refine(const SamplingStep& step, BlockMasks& chosen) {
  for (const Gap& gap : step.gaps) {
    const int undecided = interpolated_[gap.pixel];
    int similar = 0;
    for (int block = 0; block < blocks_per_tile; block += lanes) {
      Mask passes = difference(gap, block) * gap.correction <= step.threshold * load(&threshold_scale_[block]);
      if (quantity_ == Quantity::pixels) passes &= on_one_surface(gap, block);
      interpolate(gap, block, from_bits(undecided >> block));
      similar |= static_cast<int>(to_bits(passes)) << block;
    }
    interpolated_[gap.pixel] = undecided & similar;
    chosen[gap.pixel] = undecided & ~similar;
  }
}

SampleIndices TileRefinement::choose() {
  SampleIndices indices;
  for (; indices.empty() && round_ <= plan_.steps.size(); ++round_) {
    BlockMasks chosen;
    round_ == 0 ? choose_coarse_grid(chosen) : refine(plan_.steps[round_ - 1], chosen);
    indices = chosen.list(tile_.chosen);
  }
  return indices;
}

void TileRefinement::mark_interpolated(TileSet& set) const { interpolated_.add_to(set); }

TESSERA_SIMD_END
