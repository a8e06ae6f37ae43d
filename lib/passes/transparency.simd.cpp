#include "passes/transparency.simd.h"

#include <algorithm>
#include <limits>

#include "core/bits.h"
#include "passes/deferred_shading.simd.h"
#include "passes/primary_rays.simd.h"
#include "post/compose.simd.h"
#include "raster/rasterize.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Peeling ends at this many layers, and for a sample at which less than this is left to see.
constexpr int max_layers = 128;
constexpr float min_transmittance = 1.0f / 512;

// A layer before all others.
void open_all(int samples, VisibilityBuffer& layer) {
  for (CellSamples& cell : std::span(layer.cells).first(std::size_t{blocks_per_tile} * cells_per_block * samples)) {
    cell.reversed_z.fill(closed_sample);
    cell.instance.fill(std::numeric_limits<int>::max());
  }
}

// Empties a layer, and gives each sample the nearness that a triangle must reach there.
void set_limits(const View& view, const VisibilityBuffer& opaque, const VisibilityBuffer& last,
                VisibilityBuffer& layer) {
  layer.corner = opaque.corner;
  const float background = view.reversed_z(view.far_depth);
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Mask drawn = first_lanes((opaque.drawn_blocks >> block & 1) != 0 ? lanes : 0);
    for (int cell = 0; cell < cells_per_block; ++cell) {
      const CellSamples *behind = opaque.cell(view.samples, block, cell),
                        *before = last.cell(view.samples, block, cell);
      CellSamples* own = layer.cell(view.samples, block, cell);
      for (int s = 0; s < view.samples; ++s) {
        for (int first = 0; first < pixels_per_cell; first += lanes) {
          const Float limit = select(drawn & (load(&behind[s].instance[first]) != no_instance),
                                     load(&behind[s].reversed_z[first]), background);
          store(select(load(&before[s].instance[first]) != no_instance, limit, closed_sample),
                &own[s].reversed_z[first]);
          store(Int(no_instance), &own[s].instance[first]);
        }
      }
    }
  }
}

unsigned blocks_with_triangles(int samples, const VisibilityBuffer& layer) {
  unsigned blocks = 0;
  for (int block = 0; block < blocks_per_tile; ++block) {
    Int found = no_instance;
    for (int cell = 0; cell < cells_per_block; ++cell) {
      for (const CellSamples& own : std::span(layer.cell(samples, block, cell), samples)) {
        for (int first = 0; first < pixels_per_cell; first += lanes) found = found | load(&own.instance[first]);
      }
    }
    blocks |= any(found != no_instance) ? 1u << block : 0;
  }
  return blocks;
}

void close_hidden_samples(int samples, const TransparentLayers& tile, int block, VisibilityBuffer& layer) {
  for (int pixel = 0; pixel < block_pixels; ++pixel) {
    CellSamples* cell = layer.cell(samples, block, pixel / pixels_per_cell);
    for (int s = 0; s < samples; ++s) {
      if (tile.transmittance[block][pixel][s] < min_transmittance)
        cell[s].instance[pixel % pixels_per_cell] = no_instance;
    }
  }
}

}  // namespace

void add_layer(const FrameJob& job, const VisibilityBuffer& layer, int block, Wavefront& wavefront,
               TransparentLayers& tile) {
  const int samples = job.snapshot.view.samples;
  for (int i = 0; i < wavefront.shares.count; ++i) {
    if (wavefront.batch.instance[i] == no_instance) continue;
    const int pixel = i < block_pixels ? i : wavefront.shares.pixel[i], lane = pixel % pixels_per_cell;
    const CellSamples* cell = layer.cell(samples, block, pixel / pixels_per_cell);
    float share = 0;
    for (int s = 0; s < samples; ++s) {
      if (cell[s].instance[lane] != wavefront.batch.instance[i] ||
          cell[s].triangle[lane] != wavefront.batch.triangle[i])
        continue;
      float& transmittance = tile.transmittance[block][pixel][s];
      share += transmittance * wavefront.gbuffer.alpha[i];
      transmittance *= 1 - wavefront.gbuffer.alpha[i];
    }
    wavefront.shares.share[i] = share / static_cast<float>(samples);
  }
  add_samples(wavefront, job.output, tile.sums[block]);
}

void peel_transparent_layers(const FrameJob& job, std::span<const DrawOrder::Item> entries, ThreadScratch& scratch,
                             Stopwatch& watch) {
  const View& view = job.snapshot.view;
  TransparentLayers& tile = *scratch.blended;
  tile.blocks = 0;
  RasterPass pass{view.samples, alpha_test_blended_pixels, trait::blended,
                  job.skips_glass ? unsigned{trait::glass} : 0};
  if (job.rasterizes() &&
      std::ranges::none_of(entries, [&](const DrawOrder::Item& item) { return pass.takes(*item.entry); }))
    return;

  open_all(view.samples, tile.layers[1]);
  for (int number = 0; number < max_layers; ++number) {
    VisibilityBuffer &layer = tile.layers[number % 2], &last = tile.layers[1 - number % 2];
    set_limits(view, scratch.visibility, last, layer);
    if (job.rasterizes()) {
      pass.last_layer = &last;
      rasterize(job.snapshot, entries, pass, layer);
    } else {
      trace_layer(job, last, layer, scratch.stats);
    }
    const unsigned found = blocks_with_triangles(view.samples, layer);
    (job.rasterizes() ? scratch.stats.ms.raster : scratch.stats.ms.trace) += watch.lap();
    if (found == 0) return;

    for (const int block : SetBits(found & ~tile.blocks)) {
      clear(tile.sums[block]);
      tile.transmittance[block].fill({1, 1, 1, 1});
    }
    tile.blocks |= found;
    Wavefront& wavefront = scratch.wavefronts[0];
    for (const int block : SetBits(found)) {
      scratch.stats.samples_shaded += collect(view, layer, block, wavefront);
      shade(job, wavefront, scratch, watch);
      add_layer(job, layer, block, wavefront, tile);
      close_hidden_samples(view.samples, tile, block, layer);
      scratch.stats.ms.encode += watch.lap();
    }
  }
}

TESSERA_SIMD_END
