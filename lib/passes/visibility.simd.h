// The visibility pass finds the instance and the triangle at each sample of a tile. The rasterizer and the ray tracer
// fill the same visibility buffer, so no later pass knows which of them ran.
#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/tile.h"
#include "cull/occludees.h"
#include "integrators/render_context.h"
#include "raster/bins.h"
#include "shade/any_hit_filters.simd.h"

TESSERA_SIMD_BEGIN

// The defaults are those of the AOVs, which do not depend on how the colour is sampled.
struct SurfaceQuery {
  // Returns the test with which camera rays leave out the `skipped` surfaces.
  [[nodiscard]] AlphaTestOptions traced_alpha_test() const {
    return {(skipped & trait::blended) != 0 ? blend_cutoff_for::never : blend_cutoff_for::half, texture_anisotropy,
            (skipped & trait::glass) != 0};
  }

  int samples = 1;       // The positions in each pixel.
  unsigned skipped = 0;  // A set of the bits of `trait`. Surfaces that have any of them are left out.
  int texture_anisotropy = 1;
  bool for_depth_output = false;
};

// In each function, `skipped` is as in `SurfaceQuery`.
class VisibilityPass {
 public:
  // Returns false only if the tile has no surface with all of the `needed` traits.
  [[nodiscard]] virtual bool may_show(unsigned needed, unsigned skipped) const = 0;

  // Finds the nearest surface at each sample of the tile at `buffer.corner`.
  virtual void find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) = 0;

  // One step of depth peeling: finds the nearest blended surface behind that of the `previous` layer. On entry, `layer`
  // holds the reversed Z that a surface must reach at each sample.
  virtual void find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) = 0;

  // Returns false if occlusion culling may have left out a surface that shows in the tile at `corner`.
  [[nodiscard]] virtual bool is_complete(Point corner) = 0;

 protected:
  ~VisibilityPass() = default;
};

// The visibility of `Mode::raster` and `hybrid`.
class RasterVisibility final : public VisibilityPass {
 public:
  // `entries` are the contents of the tile's bins.
  RasterVisibility(const RenderContext& context, std::span<const DrawOrder::Item> entries,
                   const OcclusionFeedback& feedback)
      : context_(context), entries_(entries), feedback_(feedback) {}

  [[nodiscard]] bool may_show(unsigned needed, unsigned skipped) const override;
  void find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) override;
  void find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) override;
  [[nodiscard]] bool is_complete(Point corner) override;

 private:
  void rasterize_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) const;
  void update_hiz(int samples, const VisibilityBuffer& buffer);

  const RenderContext& context_;
  std::span<const DrawOrder::Item> entries_;
  const OcclusionFeedback& feedback_;
  bool has_written_hiz_ = false;
};

// The visibility of `Mode::ray`, of the AOVs of `Mode::path`, and of any mode under a lens that bends straight lines.
// It can skip only `trait::blended` and `trait::glass`.
class TracedVisibility final : public VisibilityPass {
 public:
  explicit TracedVisibility(const RenderContext& context) : context_(context) {}

  [[nodiscard]] bool may_show(unsigned /*needed*/, unsigned /*skipped*/) const override { return true; }
  void find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) override;
  void find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) override;
  [[nodiscard]] bool is_complete(Point /*corner*/) override { return true; }

 private:
  const RenderContext& context_;
};

TESSERA_SIMD_END
