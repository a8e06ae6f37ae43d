#pragma once

#include "integrators/shadow_catcher.simd.h"
#include "interleaved/reconstruction.simd.h"

TESSERA_SIMD_BEGIN

// The shadow on the ground in the pixels of one block.
class BlockGroundShadow {
 public:
  // `covered` has the fraction of each pixel in which the ground does not show.
  BlockGroundShadow(const RenderContext& context, Reconstruction& reconstruction, const VisibilityBuffer& visibility,
                    int block, const float* covered);

  // Returns the mean shadow over the samples that show no surface, for the vector of pixels at `at`. Where the ground
  // shows only through glass, all samples count.
  [[nodiscard]] Float in_pixels(int at, Mask pixels) const;

 private:
  // `position` is in eighths of a pixel.
  [[nodiscard]] GroundPoints points_at(int at, Point position, Mask pixels) const;
  [[nodiscard]] Float environment_shadow(int at, Mask pixels) const;
  void trace_soft_lights(int cell, const float* covered);

  const RenderContext& context_;
  Reconstruction& reconstruction_;
  const VisibilityBuffer& visibility_;
  int block_;
  Aligned<float, block_pixels> soft_lights_{};  // See `SoftShadows::lights`.
};

TESSERA_SIMD_END
