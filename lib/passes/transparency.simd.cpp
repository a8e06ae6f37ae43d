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
constexpr int most_layers = 128;
constexpr float least_clearness = 1.0f / 512;

// A layer before all others.
void open_all(int samples, VisibilityTile& layer) {
  for (CellSamples& cell : std::span(layer.cells).first(std::size_t{children} * children * samples)) {
    cell.nearness.fill(closed_sample);
    cell.instance.fill(std::numeric_limits<int>::max());
  }
}

// Empties a layer, and gives each sample the nearness that a triangle must reach there.
void set_limits(const View& view, const VisibilityTile& opaque, const VisibilityTile& last, VisibilityTile& layer) {
  layer.corner = opaque.corner;
  const float background = view.nearness(view.far_depth);
  for (int block = 0; block < children; ++block) {
    const Mask drawn = first_lanes((opaque.drawn_blocks >> block & 1) != 0 ? lanes : 0);
    for (int cell = 0; cell < children; ++cell) {
      const CellSamples *behind = opaque.cell(view.samples, block, cell),
                        *before = last.cell(view.samples, block, cell);
      CellSamples* own = layer.cell(view.samples, block, cell);
      for (int s = 0; s < view.samples; ++s) {
        for (int first = 0; first < children; first += lanes) {
          const Float limit = select(drawn & (load(&behind[s].instance[first]) != no_instance),
                                     load(&behind[s].nearness[first]), background);
          store(select(load(&before[s].instance[first]) != no_instance, limit, closed_sample), &own[s].nearness[first]);
          store(Int(no_instance), &own[s].instance[first]);
        }
      }
    }
  }
}

unsigned blocks_with_triangles(int samples, const VisibilityTile& layer) {
  unsigned blocks = 0;
  for (int block = 0; block < children; ++block) {
    Int found = no_instance;
    for (int cell = 0; cell < children; ++cell) {
      for (const CellSamples& own : std::span(layer.cell(samples, block, cell), samples)) {
        for (int first = 0; first < children; first += lanes) found = found | load(&own.instance[first]);
      }
    }
    blocks |= any(found != no_instance) ? 1u << block : 0;
  }
  return blocks;
}

void close_hidden_samples(int samples, const BlendedTile& tile, int block, VisibilityTile& layer) {
  for (int pixel = 0; pixel < block_pixels; ++pixel) {
    CellSamples* cell = layer.cell(samples, block, pixel / children);
    for (int s = 0; s < samples; ++s) {
      if (tile.clearness[block][pixel][s] < least_clearness) cell[s].instance[pixel % children] = no_instance;
    }
  }
}

}  // namespace

void add_layer(const FrameJob& job, const VisibilityTile& layer, int block, Wave& wave, BlendedTile& tile) {
  const int samples = job.snapshot.view.samples;
  for (int i = 0; i < wave.shares.count; ++i) {
    if (wave.batch.instance[i] == no_instance) continue;
    const int pixel = i < block_pixels ? i : wave.shares.pixel[i], lane = pixel % children;
    const CellSamples* cell = layer.cell(samples, block, pixel / children);
    float share = 0;
    for (int s = 0; s < samples; ++s) {
      if (cell[s].instance[lane] != wave.batch.instance[i] || cell[s].triangle[lane] != wave.batch.triangle[i])
        continue;
      float& clearness = tile.clearness[block][pixel][s];
      share += clearness * wave.gbuffer.alpha[i];
      clearness *= 1 - wave.gbuffer.alpha[i];
    }
    wave.shares.share[i] = share / static_cast<float>(samples);
  }
  add_samples(wave, job.film, tile.sums[block]);
}

void blend_layers(const FrameJob& job, std::span<const DrawOrder::Item> entries, Worker& worker, Stopwatch& watch) {
  const View& view = job.snapshot.view;
  BlendedTile& tile = *worker.blended;
  tile.blocks = 0;
  RasterPass pass{view.samples, tinted_pixels, trait::blended, job.skips_glass ? unsigned{trait::glass} : 0};
  if (job.rasterizes() &&
      std::ranges::none_of(entries, [&](const DrawOrder::Item& item) { return pass.takes(*item.entry); }))
    return;

  open_all(view.samples, tile.layers[1]);
  for (int number = 0; number < most_layers; ++number) {
    VisibilityTile &layer = tile.layers[number % 2], &last = tile.layers[1 - number % 2];
    set_limits(view, worker.visibility, last, layer);
    if (job.rasterizes()) {
      pass.last_layer = &last;
      rasterize(job.snapshot, entries, pass, layer);
    } else {
      trace_layer(job, last, layer, worker.stats);
    }
    const unsigned found = blocks_with_triangles(view.samples, layer);
    (job.rasterizes() ? worker.stats.ms.raster : worker.stats.ms.trace) += watch.lap();
    if (found == 0) return;

    for (const int block : SetBits(found & ~tile.blocks)) {
      clear(tile.sums[block]);
      tile.clearness[block].fill({1, 1, 1, 1});
    }
    tile.blocks |= found;
    Wave& wave = worker.waves[0];
    for (const int block : SetBits(found)) {
      worker.stats.samples_shaded += collect(view, layer, block, wave);
      shade(job, wave, worker, watch);
      add_layer(job, layer, block, wave, tile);
      close_hidden_samples(view.samples, tile, block, layer);
      worker.stats.ms.encode += watch.lap();
    }
  }
}

TESSERA_SIMD_END
