#include "integrators/shadow_edges.simd.h"

#include <algorithm>

#include "core/bits.h"
#include "core/tile.simd.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A set of a block's pixels, with a bit for each column of each row.
using PixelRows = std::array<unsigned, block_size>;

void for_each_extra_fragment(const SampleSet& samples, const Wavefront& wavefront, const auto& visit) {
  for (int first = block_pixels; first < wavefront.batch.count; first += pixels_per_cell) {
    for (const int lane : SetBits(samples.from(first)))
      visit(first + lane, pixel_position(wavefront.sample_weights.pixel[first + lane]));
  }
}

// Returns the pixels that have one of the samples within `reach`.
PixelRows pixels_near(const SampleSet& samples, const Wavefront& wavefront, int reach) {
  PixelRows rows{}, near{};
  for (int at = 0; at < block_pixels; at += cell_size) {
    const Point first = pixel_position(at);
    rows[first.y] |= (samples.from(at) & 15) << first.x;
  }
  for_each_extra_fragment(samples, wavefront, [&](int /*sample*/, Point pixel) { rows[pixel.y] |= 1u << pixel.x; });
  for (int y = 0; y < block_size; ++y) {
    for (int other = std::max(y - reach, 0); other <= std::min(y + reach, block_size - 1); ++other)
      near[y] |= rows[other];
    for (int step = 0; step < reach; ++step) near[y] |= near[y] << 1 | near[y] >> 1;
  }
  return near;
}

}  // namespace

// The outermost pixels of a block probe at their outermost MSAA samples. An edge that passes between the centres of two
// blocks' pixels is then found too, if it covers any sample.
void place_shadow_probes(Wavefront& wavefront) {
  SurfaceInteractions& interactions = wavefront.interactions;
  const auto outward = [](Int coordinate) TESSERA_LAMBDA {
    constexpr float outermost_sample = 3.0f / 8;
    return select(coordinate == 0, -outermost_sample,
                  select(coordinate == block_size - 1, outermost_sample, Float(0.0f)));
  };
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    Float3 position = load(interactions.position, at);
    if (at < block_pixels) {
      const Differentials across = load(interactions.position_differentials, at);
      const Int pixel = lane_index() + at;
      position = select(load(&wavefront.sample_weights.coverage[at]) == 1.0f,
                        position + across.dx * outward(pixel_columns(pixel)) + across.dy * outward(pixel_rows(pixel)),
                        position);
    }
    store(position, interactions.probe_position, at);
  }
}

SampleSet find_shadow_edges(const Wavefront& wavefront, int channels, int reach) {
  if (wavefront.wanted.empty() || !wavefront.sample_weights.is_block) return wavefront.wanted;
  SampleSet lit{}, shadowed{}, edges{};
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask wanted = from_bits(wavefront.wanted.from(at));
    const Float3 passed = channels == 1 ? splat(load(&wavefront.incoming[0][at])) : load(wavefront.incoming, at);
    lit.add(at, to_bits(wanted & (max_component(passed) > 0.0f)));
    shadowed.add(at, to_bits(wanted & (min_component(passed) < 1.0f)));
  }
  if (lit.empty() || shadowed.empty()) return edges;

  PixelRows both = pixels_near(lit, wavefront, reach);
  std::ranges::transform(both, pixels_near(shadowed, wavefront, reach), both.begin(), std::bit_and());
  for (int at = 0; at < block_pixels; at += cell_size) {
    const Point first = pixel_position(at);
    edges.add(at, both[first.y] >> first.x & wavefront.wanted.from(at) & 15);
  }
  for_each_extra_fragment(wavefront.wanted, wavefront,
                          [&](int sample, Point pixel) { edges.add(sample, both[pixel.y] >> pixel.x & 1); });
  return edges;
}

TESSERA_SIMD_END
