#include "passes/compositor.simd.h"

#include <algorithm>

#include "passes/background.simd.h"
#include "post/compose.simd.h"
#include "post/encode.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Calls `visit(pixel, sample)` for the MSAA samples that sample `i` of a wavefront stands for.
TESSERA_INLINE void for_each_msaa_sample(int samples, const VisibilityBuffer& layer, const Wavefront& wavefront, int i,
                                         const auto& visit) {
  const int pixel = i < block_pixels ? i : wavefront.sample_weights.pixel[i], lane = pixel % pixels_per_cell;
  const CellSamples* cell = layer.cell(samples, wavefront.block, pixel / pixels_per_cell);
  for (int s = 0; s < samples; ++s) {
    if (cell[s].instance[lane] == wavefront.batch.instance[i] && cell[s].triangle[lane] == wavefront.batch.triangle[i])
      visit(pixel, s);
  }
}

}  // namespace

void Compositor::add_layer(const VisibilityBuffer& layer, Wavefront& wavefront) {
  const auto timed = context_.timer.scope(&Timings::encode);
  const int samples = context_.snapshot.view.samples, block = wavefront.block;
  LayeredBlock& layers = layered_[block];
  if (!has_layers(block)) {
    clear(layers.sums);
    layers.transmittance.fill({1, 1, 1, 1});
    layered_blocks_ |= 1u << block;
  }

  // A shaded sample's weight is its alpha, times the transmittance of the MSAA samples that it stands for.
  for (int i = 0; i < wavefront.sample_weights.count; ++i) {
    if (wavefront.batch.instance[i] == no_instance) continue;
    float weight = 0;
    for_each_msaa_sample(samples, layer, wavefront, i, [&](int pixel, int sample) {
      float& remaining = layers.transmittance[pixel][sample];
      weight += remaining * wavefront.gbuffer.alpha[i];
      remaining *= 1 - wavefront.gbuffer.alpha[i];
    });
    wavefront.sample_weights.coverage[i] = weight / static_cast<float>(samples);
  }
  add_samples(wavefront, output_, child_corner(layer.corner, block, block_size), layers.sums);
}

void Compositor::read_transmittance(const VisibilityBuffer& layer, const Wavefront& wavefront,
                                    PerSample<float>& to) const {
  std::fill_n(to.begin(), wavefront.batch.count, has_layers(wavefront.block) ? 0.0f : 1.0f);
  if (!has_layers(wavefront.block)) return;
  for (int i = 0; i < wavefront.sample_weights.count; ++i) {
    if (wavefront.batch.instance[i] == no_instance) continue;
    for_each_msaa_sample(context_.snapshot.view.samples, layer, wavefront, i, [&](int pixel, int sample) {
      to[i] = std::max(to[i], transmittance(wavefront.block, pixel, sample));
    });
  }
}

void Compositor::write_block(const VisibilityBuffer& opaque, Wavefront& wavefront) {
  const Snapshot& snapshot = context_.snapshot;
  const Point corner = child_corner(opaque.corner, wavefront.block, block_size);
  if (corner.x >= snapshot.view.size.width || corner.y >= snapshot.view.size.height) return;
  if (!needs_sums() && !has_layers(wavefront.block)) return encode_directly(wavefront, corner);

  BlockSums spare;
  BlockSums& sums = sum_surfaces(opaque, wavefront, spare);
  const accum::Id covered = target_ == CompositeTarget::accumulation_with_glass ? accum::coverage : accum::alpha;
  if (snapshot.background.any())
    add_background(context_, reconstruction_, opaque, wavefront.block, covered, output_, sums);
  write_sums(sums, corner);
}

bool Compositor::write_if_empty(const VisibilityBuffer& opaque) const {
  if (opaque.drawn_blocks != 0 || layered_blocks_ != 0 || needs_sums()) return false;
  const auto timed = context_.timer.scope(&Timings::encode);
  fill_background(output_, opaque.corner, tile_size);
  return true;
}

// This is the common case: opaque surfaces over a background colour.
void Compositor::encode_directly(const Wavefront& wavefront, Point corner) const {
  const auto timed = context_.timer.scope(&Timings::encode);
  if (wavefront.batch.count == 0) return fill_background(output_, corner, block_size);
  encode(wavefront.radiance, wavefront.sample_weights, output_, corner);
}

// Returns the sums of all surfaces of a block. A block without layers keeps them in `spare`.
BlockSums& Compositor::sum_surfaces(const VisibilityBuffer& opaque, Wavefront& wavefront, BlockSums& spare) {
  const auto timed = context_.timer.scope(&Timings::encode);
  if (has_layers(wavefront.block)) {
    if (wavefront.batch.count > 0) add_layer(opaque, wavefront);
    return layered_[wavefront.block].sums;
  }
  clear(spare);
  if (wavefront.batch.count > 0)
    add_samples(wavefront, output_, child_corner(opaque.corner, wavefront.block, block_size), spare);
  return spare;
}

void Compositor::write_sums(const BlockSums& sums, Point corner) const {
  const auto timed = context_.timer.scope(&Timings::encode);
  if (target_ == CompositeTarget::output) return encode(sums, output_, corner);
  accumulation_.put(sums, corner, accum::radiance, accum::bloom);
}

TESSERA_SIMD_END
