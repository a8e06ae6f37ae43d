#include <algorithm>

#include "cull/hiz_buffer.simd.h"
#include "passes/visibility.simd.h"
#include "raster/rasterize.simd.h"
#include "shade/any_hit_filters.simd.h"

TESSERA_SIMD_BEGIN

bool RasterVisibility::may_show(unsigned needed, unsigned skipped) const {
  const RasterPass pass{.samples = 1, .alpha_test = nullptr, .needed = needed, .skipped = skipped};
  return std::ranges::any_of(entries_, [&](const DrawOrder::Item& item) { return pass.accepts(*item.entry); });
}

void RasterVisibility::find_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) {
  rasterize_nearest(query, buffer);
  if (feedback_.kind != OcclusionFeedback::none) update_hiz(query.samples, buffer);
}

void RasterVisibility::rasterize_nearest(const SurfaceQuery& query, VisibilityBuffer& buffer) const {
  const auto timed = context_.timer.scope(&Timings::raster);
  const RasterPass pass{.samples = query.samples,
                        .alpha_test = alpha_test_pixels,
                        .alpha_options = {blend_cutoff_for::half, query.texture_anisotropy},
                        .skipped = query.skipped,
                        .for_depth_output = query.for_depth_output};
  rasterize(context_.snapshot.view, context_.draws, entries_, pass, buffer);
}

// A tile may be rasterized twice, for its AOVs and for its colour. The Hi-Z buffer then keeps the farther depth.
void RasterVisibility::update_hiz(int samples, const VisibilityBuffer& buffer) {
  const auto timed = context_.timer.scope(&Timings::cull);
  const auto write = samples == 1 ? write_hiz<1> : write_hiz<max_samples>;
  write(buffer, context_.snapshot.view.size, has_written_hiz_, feedback_.hiz_buffer);
  has_written_hiz_ = true;
}

void RasterVisibility::find_next_layer(unsigned skipped, const VisibilityBuffer& previous, VisibilityBuffer& layer) {
  const auto timed = context_.timer.scope(&Timings::raster);
  const RasterPass pass{.samples = context_.snapshot.view.samples,
                        .alpha_test = alpha_test_pixels,
                        .alpha_options = {blend_cutoff_for::faint, context_.snapshot.effects.texture_anisotropy},
                        .needed = trait::blended,
                        .skipped = skipped,
                        .previous_layer = &previous};
  rasterize(context_.snapshot.view, context_.draws, entries_, pass, layer);
}

bool RasterVisibility::is_complete(Point corner) {
  if (feedback_.kind != OcclusionFeedback::hiz_and_occludees) return true;
  const auto timed = context_.timer.scope(&Timings::cull);
  return !feedback_.occludees.any_visible_in(corner, feedback_.hiz_buffer);
}

TESSERA_SIMD_END
