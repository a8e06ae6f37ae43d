#pragma once

#include <span>

#include "passes/visibility.simd.h"

TESSERA_SIMD_BEGIN

// The visibility of `Mode::raster` and `hybrid` under a lens that bends straight lines, in a tile that has points or
// lines. The rasterizer draws those, camera rays find the triangles, and the nearer of the two wins each sample.
class MixedVisibility final : public VisibilityPass {
 public:
  // Depth peeling needs two buffers as `cursors`.
  MixedVisibility(const RenderContext& context, RasterVisibility& raster, TracedVisibility& traced,
                  std::span<VisibilityBuffer> cursors)
      : context_(context), raster_(raster), traced_(traced), cursors_(cursors) {}

  [[nodiscard]] bool may_show(unsigned /*needed*/, unsigned /*skipped*/) const override { return true; }
  void find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) override;
  void find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) override;
  [[nodiscard]] bool is_complete(Point /*corner*/) override { return true; }

 private:
  const RenderContext& context_;
  RasterVisibility& raster_;
  TracedVisibility& traced_;
  std::span<VisibilityBuffer> cursors_;
};

TESSERA_SIMD_END
