#include "selective/selective_light.simd.h"

#include <algorithm>
#include <cmath>

#include "core/bits.h"
#include "core/math.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A plane before its transposition: [block][pixel].
using Rows = std::array<Aligned<float, block_pixels>, children>;

TESSERA_INLINE void to_plane(const void* first_row, int stride, void* plane) {
  transpose(first_row, stride, children, block_pixels, plane, children);
}

}  // namespace

SparseLight::SparseLight(const SamplingPlan& plan, const Snapshot& snapshot, const VisibilityTile& visibility,
                         std::span<Wave> waves, SparseTile& tile, TileSet& interpolated)
    : plan_(plan),
      snapshot_(snapshot),
      corner_(visibility.corner),
      waves_(waves),
      tile_(tile),
      interpolated_(interpolated) {
  Rows nearness;
  for (int block = 0; block < children; ++block) {
    for (int cell = 0; cell < children; ++cell) {
      const CellSamples* first = visibility.cell(snapshot.view.samples, block, cell);
      std::ranges::copy(first->nearness, &nearness[block][std::size_t{children} * cell]);
    }
  }
  to_plane(&nearness, block_pixels, &tile.nearness);
  to_plane(&waves[0].batch.instance, wave_words, &tile.object);
  breaks_ = find_breaks(plan, snapshot.view, tile);
}

void SparseLight::start(Quantity quantity, int channels) {
  TileSet wanted;
  for (int block = 0; block < children; ++block)
    std::copy_n(waves_[block].wanted.bits.begin(), children, wanted[block].begin());
  sampler_.emplace(plan_, snapshot_.view, corner_, quantity, channels, wanted, breaks_, tile_);
  channels_ = channels;
  chosen_ = {};
  if (quantity != Quantity::radiance) return;

  Rows base, weight;
  for (int block = 0; block < children; ++block) {
    const Wave& wave = waves_[block];
    for (int at = 0; at < block_pixels; at += lanes) {
      store(least(load(wave.radiance.rgb, at)) * snapshot_.effects.exposure, &base[block][at]);
      store(greatest(load(wave.lobes.weight, at)), &weight[block][at]);
    }
  }
  to_plane(&base, block_pixels, &tile_.base);
  to_plane(&weight, block_pixels, &tile_.weight);
}

Homes SparseLight::choose() {
  if (!sampler_) return {};
  if (!(sampler_->is_at_first_samples() && spread_even_light())) {
    take_arrivals();
    chosen_ = sampler_->choose();
    if (!chosen_.empty()) return by_instance(chosen_);
    give_arrivals();
  }
  const Homes further = choose_further_samples(*sampler_);
  sampler_->mark_interpolated(interpolated_);
  sampler_.reset();
  return further;
}

Homes SparseLight::by_instance(Homes homes) const {
  if (homes.size() <= lanes) return homes;
  sort_by_instance(
      homes, [&](int home) { return at_home(tile_.object, home); }, tile_.sorted);
  return {tile_.sorted.data(), homes.size()};
}

// Many tiles lie wholly in a light or in its shadow. If the first samples all agree, no step can choose another.
bool SparseLight::spread_even_light() {
  const float share = arrival(0, chosen_[0]);
  if (channels_ > 1 || !std::ranges::all_of(chosen_, [&](int home) { return arrival(0, home) == share; })) return false;
  for (Wave& wave : waves_) {
    for (int at = 0; at < block_pixels; at += lanes) store(Float(share), &wave.arrivals[0][at]);
  }
  return true;
}

void SparseLight::take_arrivals() {
  for (int c = 0; c < channels_; ++c) {
    for (const int home : chosen_) at_home(tile_.values[c], home) = arrival(c, home);
  }
}

void SparseLight::give_arrivals() {
  for (int c = 0; c < channels_; ++c)
    transpose(&tile_.values[c], children, block_pixels, children, &waves_[0].arrivals[c], wave_words);
}

// The further triangles of a pixel share its interpolated light, if they belong to the same surface.
Homes SparseLight::choose_further_samples(const TileSampler& sampler) {
  const View& view = snapshot_.view;
  if (view.samples == 1) return {};
  TileSet interpolated{};
  sampler.mark_interpolated(interpolated);
  const float step = greatest_depth_step(view);

  std::size_t size = 0;
  for (int block = 0; block < children; ++block) {
    Wave& wave = waves_[block];
    const PerSample<float>& depth = wave.gbuffer.depth;
    for (int first = block_pixels; first < wave.batch.count; first += children) {
      for (const int lane : SetBits(wave.wanted.from(first))) {
        const int i = first + lane, pixel = wave.shares.pixel[i];
        const bool shares = contains(interpolated[block], pixel) &&
                            wave.batch.instance[i] == wave.batch.instance[pixel] &&
                            std::abs(depth[i] - depth[pixel]) <= step * (view.perspective ? depth[i] : 1);
        if (!shares) tile_.chosen[size++] = home_of(block, i);
        for (int c = 0; shares && c < channels_; ++c) wave.arrivals[c][i] = wave.arrivals[c][pixel];
      }
    }
  }
  return {tile_.chosen.data(), size};
}

TESSERA_SIMD_END
