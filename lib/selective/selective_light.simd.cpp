#include "selective/selective_light.simd.h"

#include <algorithm>
#include <cmath>

#include "core/bits.h"
#include "core/math.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A plane before its transposition: [block][pixel].
using Rows = std::array<Aligned<float, block_pixels>, blocks_per_tile>;

TESSERA_INLINE void to_plane(const void* first_row, int stride, void* plane) {
  transpose(first_row, stride, blocks_per_tile, block_pixels, plane, blocks_per_tile);
}

}  // namespace

SelectiveLight::SelectiveLight(const SamplingPlan& plan, const Snapshot& snapshot, const VisibilityBuffer& visibility,
                               std::span<Wavefront> wavefronts, SparseTile& tile, TileSet& interpolated)
    : plan_(plan),
      snapshot_(snapshot),
      visibility_(visibility),
      wavefronts_(wavefronts),
      tile_(tile),
      interpolated_(interpolated) {}

void SelectiveLight::read_surfaces() {
  Rows reversed_z;
  for (int block = 0; block < blocks_per_tile; ++block) {
    for (int cell = 0; cell < cells_per_block; ++cell) {
      const CellSamples* first = visibility_.cell(snapshot_.view.samples, block, cell);
      std::ranges::copy(first->reversed_z, &reversed_z[block][std::size_t{pixels_per_cell} * cell]);
    }
  }
  to_plane(&reversed_z, block_pixels, &tile_.reversed_z);
  to_plane(&wavefronts_[0].batch.instance, wavefront_words, &tile_.object);
  discontinuities_ = find_discontinuities(plan_, snapshot_.view, tile_);
}

void SelectiveLight::start(Quantity quantity, int channels) {
  TileSet wanted;
  for (int block = 0; block < blocks_per_tile; ++block)
    std::copy_n(wavefronts_[block].wanted.bits.begin(), cells_per_block, wanted[block].begin());
  refinement_.emplace(plan_, snapshot_.view, visibility_.corner, quantity, channels, wanted, discontinuities_, tile_);
  channels_ = channels;
  chosen_ = {};
  if (quantity != Quantity::radiance) return;

  Rows base, weight;
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Wavefront& wavefront = wavefronts_[block];
    for (int at = 0; at < block_pixels; at += lanes) {
      store(min_component(load(wavefront.radiance.rgb, at)) * snapshot_.effects.exposure, &base[block][at]);
      store(max_component(load(wavefront.lobes.weight, at)), &weight[block][at]);
    }
  }
  to_plane(&base, block_pixels, &tile_.base);
  to_plane(&weight, block_pixels, &tile_.weight);
}

SampleIndices SelectiveLight::choose() {
  if (!refinement_) return {};
  if (!(refinement_->is_at_coarse_grid() && fill_if_uniform())) {
    copy_incoming_to_tile();
    chosen_ = refinement_->choose();
    if (!chosen_.empty()) return sorted_by_instance(chosen_);
    copy_incoming_to_wavefronts();
  }
  const SampleIndices edge_samples = choose_edge_samples(*refinement_);
  refinement_->mark_interpolated(interpolated_);
  refinement_.reset();
  return edge_samples;
}

SampleIndices SelectiveLight::sorted_by_instance(SampleIndices indices) const {
  if (indices.size() <= lanes) return indices;
  sort_by_instance(
      indices, [&](int index) { return at_index(tile_.object, index); }, tile_.sorted);
  return {tile_.sorted.data(), indices.size()};
}

// Many tiles are fully lit or fully shadowed. If all samples of the coarse grid are equal, no step can choose another
// sample, so this function fills the tile with their value and returns true.
bool SelectiveLight::fill_if_uniform() {
  const float value = incoming_at(0, chosen_[0]);
  if (channels_ > 1 || !std::ranges::all_of(chosen_, [&](int index) { return incoming_at(0, index) == value; }))
    return false;
  for (Wavefront& wavefront : wavefronts_) {
    for (int at = 0; at < block_pixels; at += lanes) store(Float(value), &wavefront.incoming[0][at]);
  }
  return true;
}

void SelectiveLight::copy_incoming_to_tile() {
  for (int c = 0; c < channels_; ++c) {
    for (const int index : chosen_) at_index(tile_.values[c], index) = incoming_at(c, index);
  }
}

void SelectiveLight::copy_incoming_to_wavefronts() {
  for (int c = 0; c < channels_; ++c)
    transpose(&tile_.values[c], blocks_per_tile, block_pixels, blocks_per_tile, &wavefronts_[0].incoming[c],
              wavefront_words);
}

// With MSAA, an edge pixel has extra samples for its other triangles. Such a sample copies the pixel's interpolated
// light if it lies on the same surface. Returns the extra samples that must be traced.
SampleIndices SelectiveLight::choose_edge_samples(const TileRefinement& refinement) {
  const ViewConstants& view = snapshot_.view;
  if (view.samples == 1) return {};
  TileSet interpolated{};
  refinement.mark_interpolated(interpolated);
  const float step = max_depth_step(view);

  std::size_t size = 0;
  for (int block = 0; block < blocks_per_tile; ++block) {
    Wavefront& wavefront = wavefronts_[block];
    const PerSample<float>& depth = wavefront.gbuffer.depth;
    for (int first = block_pixels; first < wavefront.batch.count; first += pixels_per_cell) {
      for (const int lane : SetBits(wavefront.wanted.from(first))) {
        const int i = first + lane, pixel = wavefront.sample_weights.pixel[i];
        const bool is_shared = contains(interpolated[block], pixel) &&
                               wavefront.batch.instance[i] == wavefront.batch.instance[pixel] &&
                               std::abs(depth[i] - depth[pixel]) <= step * (view.perspective ? depth[i] : 1);
        if (!is_shared) tile_.chosen[size++] = sample_index(block, i);
        for (int c = 0; is_shared && c < channels_; ++c) wavefront.incoming[c][i] = wavefront.incoming[c][pixel];
      }
    }
  }
  return {tile_.chosen.data(), size};
}

TESSERA_SIMD_END
