// Edges are found in AOVs of a higher resolution. Those are rendered in bands of rows, which bounds their memory.
#include <algorithm>
#include <cmath>

#include "core/stage_timer.h"
#include "frame/derived_frames.h"
#include "frame/outputs.h"
#include "post/edge_detection.h"
#include "scene/viewpoint.h"

namespace tessera {
namespace {

constexpr int edge_samples = 3;  // Along each side of a pixel. More give smoother lines, and take longer.
constexpr int samples_per_band = 1 << 21;

template <class Pixel>
ImageView<Pixel> rows_of(ImageView<Pixel> image, int first, int count) {
  return image.empty() ? image : ImageView<Pixel>(image.row(first), {image.size().width, count}, image.stride());
}

Settings aov_settings(const Settings& from, const Region& region, int factor) {
  Settings settings = outside_sequence(from);
  const bool outlines = from.edges->outlines, wireframe = from.edges->wireframe;
  settings.outputs = {
      .color = false, .depth = outlines, .normals = outlines, .instance_ids = wireframe, .triangle_ids = wireframe};
  settings.region = region;
  return magnified(settings, factor);
}

}  // namespace

void overlay_edges(const Request& request, const DrawFrame& draw, Stats& stats) {
  const Settings& settings = request.settings;
  if (!settings.edges->outlines && !settings.edges->wireframe) return;
  const int factor = std::min(edge_samples, max_frame_size / std::max(settings.size.width, settings.size.height));
  const int apron = static_cast<int>(std::ceil(settings.line_width / 2)) + 3;
  const Region whole = drawn_region(settings);
  const int band_rows = std::max(samples_per_band / (factor * factor * whole.size.width), 2 * apron);

  Frame aovs;
  for (int first = 0; first < whole.size.height; first += band_rows) {
    const Region band{whole.x, whole.y + first, {whole.size.width, std::min(band_rows, whole.size.height - first)}},
        sampled = grown(band, apron, settings.size);
    const Settings fine = aov_settings(settings, sampled, factor);
    const Camera camera = rescaled(request.camera, settings.size, fine.size);
    add_work(draw({request.scene, request.structures, camera, fine, fit(aovs, fine), request.previous}), stats);

    const ScopedTimer timed(stats.ms.encode);
    const EdgeSamples samples{aovs,
                              factor,
                              static_cast<float>(1 / camera.intrinsics(fine.size).fy),
                              camera.projection() != Projection::orthographic,
                              {band.x - sampled.x, band.y - sampled.y, band.size}};
    draw_edges(samples, *settings.edges, settings.line_width, rows_of(request.targets.color, first, band.size.height),
               rows_of(request.targets.linear, first, band.size.height));
  }
}

}  // namespace tessera
