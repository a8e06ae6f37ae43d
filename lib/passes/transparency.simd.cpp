#include "passes/transparency.simd.h"

#include "core/bits.h"
#include "passes/depth_peeler.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN
namespace {

// A sample whose transmittance is below this gets no further layers.
constexpr float min_transmittance = 1.0f / 512;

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
  const ViewConstants& view = context.snapshot.view;
  for (DepthPeeler peeler(view, visibility, opaque, skipped, layers); peeler.next();) {
    VisibilityBuffer& layer = peeler.layer();
    for (const int block : SetBits(layer.drawn_blocks)) {
      wavefront.block = block;
      context.stats.samples_shaded += collect(view, layer, block, wavefront);
      BlendedLayer blended;
      blended.number = peeler.number();
      if (context.snapshot.effects.traced()) compositor.read_transmittance(layer, wavefront, blended.transmittance);
      shader.shade(wavefront, &blended);
      compositor.add_layer(layer, wavefront);
      close_hidden_samples(view.samples, compositor, block, layer);
    }
  }
}

TESSERA_SIMD_END
