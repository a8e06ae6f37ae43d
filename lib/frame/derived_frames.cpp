#include "frame/derived_frames.h"

#include <algorithm>

#include "core/stage_timer.h"
#include "frame/outputs.h"
#include "frame/sequence.h"
#include "post/finishing.h"

namespace tessera {
namespace {

bool is_supersampled(const Settings& settings) { return settings.supersampling > 1 && settings.mode != Mode::path; }

// Returns whether a step reads the finished `Frame::color`, or changes it.
bool works_on_color(const Settings& settings) {
  return is_supersampled(settings) || settings.edges || settings.eye_dome_lighting ||
         settings.compositing == Compositing::srgb || follows_last_frame(settings);
}

// `rgb` is copied from `color` at the end.
Stats render_through_color(const Request& request, const DrawFrame& draw) {
  FrameView targets = request.targets;
  const ImageView<Rgb8> rgb = std::exchange(targets.rgb, {});
  Image<Rgba8> color(targets.color.empty() ? rgb.size() : Size{});
  if (targets.color.empty()) targets.color = color;
  const Stats stats = render_finished(request.with(request.settings, targets), draw);
  drop_alpha(targets.color, rgb);
  return stats;
}

Stats render_metered(const Request& request, const DrawFrame& draw) {
  Stats metering;
  Settings settings = request.settings;
  settings.metered_exposure = false;
  if (const std::optional<float> exposure = meter_exposure(request, draw, metering))
    settings.exposure = std::clamp(*exposure * settings.exposure.value_or(1), 1e-18f, 1e18f);
  Stats stats = render_finished(request.with(settings, request.targets), draw);
  add_work(metering, stats);
  return stats;
}

}  // namespace

Stats render_finished(const Request& request, const DrawFrame& draw) {
  const Settings& settings = request.settings;
  if (!FrameOutput::wants_color(request.targets)) return draw(request);
  if (settings.metered_exposure) return render_metered(request, draw);
  if (!request.targets.rgb.empty() && works_on_color(settings)) return render_through_color(request, draw);

  Stats stats = is_supersampled(settings) ? render_supersampled(request, draw) : draw(request);
  if (settings.eye_dome_lighting) add_eye_dome_lighting(request, draw, stats);
  if (settings.edges) overlay_edges(request, draw, stats);
  if (settings.compositing == Compositing::srgb && !is_opaque(settings.background)) {
    const ScopedTimer timed(stats.ms.encode);
    convert_to_srgb_compositing(request.targets.color);
  }
  return stats;
}

Settings outside_sequence(Settings settings) {
  settings.reuse.reset();
  settings.forwarding.reset();
  settings.dynamic_resolution = false;
  return settings;
}

Settings magnified(Settings settings, int factor) {
  const auto times = [=](Size size) { return Size{size.width * factor, size.height * factor}; };
  const auto scale = static_cast<float>(factor);
  settings.size = times(settings.size);
  if (auto& region = settings.region) region = {region->x * factor, region->y * factor, times(region->size)};
  settings.point_size = std::min(settings.point_size * scale, max_point_size);
  settings.line_width = std::min(settings.line_width * scale, max_point_size);
  settings.lod *= scale;
  return settings;
}

Region grown(const Region& region, int by, Size frame) {
  const int left = std::max(region.x - by, 0), top = std::max(region.y - by, 0);
  return {left,
          top,
          {std::min(region.x + region.size.width + by, frame.width) - left,
           std::min(region.y + region.size.height + by, frame.height) - top}};
}

void add_work(const Stats& more, Stats& sum) {
  add_times(more.ms, sum.ms);
  sum.rays += more.rays;
}

}  // namespace tessera
