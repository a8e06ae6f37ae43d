#include "passes/transparency.simd.h"

#include <limits>

#include "core/bits.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// Depth peeling ends after `max_layers`. It ends earlier for a sample whose transmittance is below the minimum.
constexpr int max_layers = 128;
constexpr float min_transmittance = 1.0f / 512;

// Initializes a layer that lies in front of all surfaces, as the predecessor of the first peeled layer.
void open_all(int samples, VisibilityBuffer& layer) {
  for (CellSamples& cell : std::span(layer.cells).first(std::size_t{blocks_per_tile} * cells_per_block * samples)) {
    cell.reversed_z.fill(nearest_reversed_z);
    cell.instance.fill(std::numeric_limits<int>::max());
  }
}

// Clears a layer, and gives each sample the reversed Z that a triangle must reach there.
void set_limits(const View& view, const VisibilityBuffer& opaque, const VisibilityBuffer& last,
                VisibilityBuffer& layer) {
  layer.corner = opaque.corner;
  const float background = view.reversed_z(view.far_depth);
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Mask drawn = first_lanes(opaque.is_drawn(block) ? lanes : 0);
    for (int cell = 0; cell < cells_per_block; ++cell) {
      const CellSamples *behind = opaque.cell(view.samples, block, cell),
                        *before = last.cell(view.samples, block, cell);
      CellSamples* own = layer.cell(view.samples, block, cell);
      for (int s = 0; s < view.samples; ++s) {
        for (int first = 0; first < pixels_per_cell; first += lanes) {
          const Float limit = select(drawn & (load(&behind[s].instance[first]) != no_instance),
                                     load(&behind[s].reversed_z[first]), background);
          store(select(load(&before[s].instance[first]) != no_instance, limit, nearest_reversed_z),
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

void close_hidden_samples(int samples, const Compositor& compositor, int block, VisibilityBuffer& layer) {
  for (int pixel = 0; pixel < block_pixels; ++pixel) {
    CellSamples* cell = layer.cell(samples, block, pixel / pixels_per_cell);
    for (int s = 0; s < samples; ++s) {
      if (compositor.transmittance(block, pixel, s) < min_transmittance)
        cell[s].instance[pixel % pixels_per_cell] = no_instance;
    }
  }
}

}  // namespace

void TransparencyPass::run(const VisibilityBuffer& opaque, unsigned skipped) const {
  if (!visibility.may_show(trait::blended, skipped)) return;
  const View& view = context.snapshot.view;
  open_all(view.samples, layers[1]);
  for (int number = 0; number < max_layers; ++number) {
    VisibilityBuffer &layer = layers[number % 2], &previous = layers[1 - number % 2];
    set_limits(view, opaque, previous, layer);
    visibility.find_next_layer(skipped, previous, layer);
    const unsigned blocks = blocks_with_triangles(view.samples, layer);
    if (blocks == 0) return;
    for (const int block : SetBits(blocks)) {
      wavefront.block = block;
      context.stats.samples_shaded += collect(view, layer, block, wavefront);
      shader.shade(wavefront);
      compositor.add_layer(layer, wavefront);
      close_hidden_samples(view.samples, compositor, block, layer);
    }
  }
}

TESSERA_SIMD_END
