#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "integrators/render_context.h"
#include "interleaved/reconstruction.simd.h"
#include "passes/pass_scratch.h"
#include "post/frame_output.h"

TESSERA_SIMD_BEGIN

// Where the pixels of a tile go.
enum class CompositeTarget {
  output,        // They are final, and are tone mapped into the frame's images.
  accumulation,  // A later pass reads their neighbours, so they wait in the accumulation buffer.
  // Like `accumulation`, for the transmission pass. What shows through glass already includes its background.
  accumulation_with_glass,
};

// Turns the shaded samples of one tile into pixels. It composites from front to back: the blended layers, then the
// opaque surfaces, then the background. It never shades.
class Compositor {
 public:
  // `layered` is scratch memory for each block. A frame without blending needs none.
  Compositor(const RenderContext& context, CompositeTarget target, const FrameOutput& output,
             AccumulationBuffer& accumulation, Reconstruction& reconstruction, std::span<LayeredBlock> layered)
      : context_(context),
        target_(target),
        output_(output),
        accumulation_(accumulation),
        reconstruction_(reconstruction),
        layered_(layered) {}

  // Puts a shaded wavefront, which was collected from `layer`, behind the layers that its block has so far.
  void add_layer(const VisibilityBuffer& layer, Wavefront& wavefront);

  // Returns how much of what lies behind the layers still shows at a sample of a block that has any.
  [[nodiscard]] float transmittance(int block, int pixel, int sample) const {
    return layered_[block].transmittance[pixel][sample];
  }

  // Gives each sample of a wavefront, which was collected from `layer`, the greatest such transmittance among the MSAA
  // samples that it stands for.
  void read_transmittance(const VisibilityBuffer& layer, const Wavefront& wavefront, PerSample<float>& to) const;

  // Prefetches the pixels of a block that is about to be shaded.
  void prefetch(const VisibilityBuffer& opaque, int block) const {
    output_.prefetch_srgb(child_corner(opaque.corner, block, block_size), block_size);
  }

  // Finishes a block with its shaded opaque surfaces. The wavefront may be empty.
  void write_block(const VisibilityBuffer& opaque, Wavefront& wavefront);

  // Finishes a whole tile at once if it shows only the background colour or image. Returns whether it did.
  bool write_if_empty(const VisibilityBuffer& opaque) const;

 private:
  [[nodiscard]] bool has_layers(int block) const { return (layered_blocks_ >> block & 1) != 0; }
  [[nodiscard]] bool needs_sums() const {
    return target_ != CompositeTarget::output || context_.snapshot.background.any();
  }

  void encode_directly(const Wavefront& wavefront, Point corner) const;
  BlockSums& sum_surfaces(const VisibilityBuffer& opaque, Wavefront& wavefront, BlockSums& spare);
  void write_sums(const BlockSums& sums, Point corner) const;

  const RenderContext& context_;
  CompositeTarget target_;
  const FrameOutput& output_;
  AccumulationBuffer& accumulation_;
  Reconstruction& reconstruction_;
  std::span<LayeredBlock> layered_;
  unsigned layered_blocks_ = 0;  // A bit for each block that has a blended layer.
};

TESSERA_SIMD_END
