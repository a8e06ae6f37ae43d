#include "adapt/sampler.simd.h"

#include "core/math.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Bit `bit` of each of 16 words.
TESSERA_INLINE unsigned bit_column(const int* words, int bit) {
  unsigned column = 0;
  for (int first = 0; first < children; first += lanes)
    column |= to_bits((load(words + first) & (1 << bit)) != 0) << first;
  return column;
}

void to_block_masks(const TileSet& set, int* masks) {
  for (int cell = 0; cell < children; ++cell) {
    Aligned<int, children> words;
    for (int block = 0; block < children; ++block) words[block] = set[block][cell];
    for (int pixel = 0; pixel < children; ++pixel) *masks++ = static_cast<int>(bit_column(words.data(), pixel));
  }
}

void add_block_masks(const int* masks, TileSet& set) {
  for (int cell = 0; cell < children; ++cell, masks += children) {
    for (int block = 0; block < children; ++block) set[block][cell] |= bit_column(masks, block);
  }
}

template <class T>
TESSERA_INLINE auto at(const Plane<T>& plane, int pixel, int block) {
  return load(&plane[pixel][block]);
}

}  // namespace

float greatest_depth_step(const View& view) {
  constexpr float pixel_widths = 1;  // more lets curved surfaces be interpolated, and low steps be missed
  return pixel_widths * view.pixel_size();
}

TileSampler::TileSampler(const SamplingPlan& plan, const View& view, Point corner, Quantity quantity, int channels,
                         const TileSet& wanted, SparseTile& tile)
    : plan_(plan),
      view_(view),
      tile_(tile),
      quantity_(quantity),
      channels_(channels),
      step_per_pixel_(greatest_depth_step(view)) {
  for (int block = 0; block < children; ++block)
    leniency_[block] = plan.leniency(child_corner(corner, block, block_size));
  to_block_masks(wanted, wanted_.data());
}

// Nearness is linear across the picture of a plane, so three pixels of one line tell whether there is a step.
TESSERA_INLINE Mask TileSampler::on_one_surface(const Gap& gap, int block) const {
  const Int object = at(tile_.object, gap.first, block);
  const Mask same = (object == at(tile_.object, gap.second, block)) & (object != SparseTile::mixed);
  const Float first = at(tile_.nearness, gap.first, block), second = at(tile_.nearness, gap.second, block);
  const Float tolerance = step_per_pixel_ * gap.width * (view_.perspective ? first : 1.0f);
  if (quantity_ != Quantity::pixels) {
    const Float error = abs(mix(first, second, gap.weight) - at(tile_.nearness, gap.pixel, block));
    return same & (object == at(tile_.object, gap.pixel, block)) & (2.0f * error <= tolerance);
  }
  Mask confirmed = first_lanes(0);
  for (const auto& [pixel, position] : gap.outside) {
    confirmed |= from_bits(wanted_[pixel] >> block) &
                 (abs(mix(first, second, position) - at(tile_.nearness, pixel, block)) <= tolerance);
  }
  return same & confirmed;
}

// In steps of an 8-bit channel.
TESSERA_INLINE Float TileSampler::difference(const Gap& gap, int block) const {
  Float most = 0.0f;
  for (int c = 0; c < (quantity_ == Quantity::pixels ? 4 : channels_); ++c) {
    Float first = at(tile_.values[c], gap.first, block), second = at(tile_.values[c], gap.second, block);
    if (quantity_ == Quantity::radiance) {  // a square root is close enough to sRGB
      const Float base = at(tile_.base, gap.pixel, block), weight = at(tile_.weight, gap.pixel, block);
      first = sqrt(base + weight * first);
      second = sqrt(base + weight * second);
    }
    most = max(most, abs(first - second));
  }
  return quantity_ == Quantity::pixels ? most : 255.0f * most;
}

// All lanes are written. Those that are sampled instead get their own values afterwards.
TESSERA_INLINE void TileSampler::interpolate(const Gap& gap, int block) {
  for (int c = 0; c < channels_; ++c) {
    Plane<float>& plane = tile_.values[c];
    store(mix(at(plane, gap.first, block), at(plane, gap.second, block), gap.weight), &plane[gap.pixel][block]);
  }
  if (quantity_ != Quantity::pixels) return;
  store(at(tile_.object, gap.first, block), &tile_.object[gap.pixel][block]);
  store(mix(at(tile_.nearness, gap.first, block), at(tile_.nearness, gap.second, block), gap.weight),
        &tile_.nearness[gap.pixel][block]);
}

void TileSampler::fill(const SamplingStep& step, BlockMasks& chosen) {
  for (const Gap& gap : step.gaps) {
    const int wanted = wanted_[gap.pixel];
    if (wanted == 0) continue;
    unsigned alike = 0;
    for (int block = 0; block < children; block += lanes) {
      const Float limit = step.threshold * load(&leniency_[block]);
      alike |= to_bits(on_one_surface(gap, block) & (difference(gap, block) * gap.correction <= limit)) << block;
      interpolate(gap, block);
    }
    interpolated_[gap.pixel] = wanted & wanted_[gap.first] & wanted_[gap.second] & static_cast<int>(alike);
    chosen[gap.pixel] = wanted & ~interpolated_[gap.pixel];
  }
}

bool TileSampler::choose(TileSet& chosen) {
  if (round_ > plan_.steps.size()) return false;
  BlockMasks masks{};
  if (round_ == 0) {
    for (const int pixel : plan_.grid) masks[pixel] = wanted_[pixel];
  } else {
    fill(plan_.steps[round_ - 1], masks);
  }
  ++round_;
  chosen = {};
  add_block_masks(masks.data(), chosen);
  return true;
}

void TileSampler::mark_interpolated(TileSet& set) const { add_block_masks(interpolated_.data(), set); }

TESSERA_SIMD_END
