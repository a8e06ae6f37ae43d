#include "frame/sequence.h"

#include <algorithm>
#include <cmath>

#include "core/stopwatch.h"
#include "frame/outputs.h"

namespace tessera {
namespace {

// The savings' shares of the mean square error that is allowed. Each is an estimate, so they leave a margin.
struct ErrorBudget {
  explicit ErrorBudget(const Settings& settings) {
    constexpr float for_selective = 0.12f, for_reuse = 0.2f, usable = 0.95f;
    constexpr float for_reused_rays = 0.5f;  // if that is free; without rays, more error buys no time
    constexpr float hidden_detail = 1.3f;    // reuse also softens the frames on which the loss is estimated
    const float total = 255 * 255 * std::pow(10.0f, -settings.min_psnr / 10);
    const bool has_rays = settings.mode != Mode::raster, samples = settings.selective && has_rays;
    reuse = total * (has_rays && !settings.dynamic_resolution ? for_reused_rays : for_reuse);
    resolution = total * (usable - (samples ? for_selective : 0)) - (settings.reuse ? hidden_detail * reuse : 0);
  }

  float reuse, resolution;
};

// A shader would see other pixels, and a line or point that is thinner than one could miss them all.
bool can_scale(const Request& request, SceneFeatures features) {
  const Settings& settings = request.settings;
  const bool has_thin_points_or_lines =
      features.points_or_lines && std::min(settings.point_size, settings.line_width) * lowest_scale < 1;
  return settings.dynamic_resolution && !settings.shader && !has_thin_points_or_lines && !request.targets.color.empty();
}

void add_times(const Timings& more, Timings& sum) {
  for (const auto stage : {&Timings::prepare, &Timings::cull, &Timings::setup, &Timings::raster, &Timings::resolve,
                           &Timings::trace, &Timings::encode})
    sum.*stage += more.*stage;
}

}  // namespace

Stats Sequence::render(const Request& request) {
  const Settings& settings = request.settings;
  if (settings.mode == Mode::path || !FrameOutput::wants_color(request.targets)) {
    forget();
    return full_.render(request);
  }
  Stopwatch watch;
  const Change change = change_detector_.compare(request.scene, request.camera, settings);
  const ErrorBudget budget(settings);
  const TemporalContext temporal{change, change_detector_.sparse_depth(), history_, budget.reuse, settings.size};
  const bool scales = can_scale(request, full_.features_of(request.scene));
  if (!scales) resolution_.forget();
  const Size size = resolution_.choose(change, settings, budget.resolution);
  const double comparing_ms = watch.lap();

  Stats stats = size == settings.size ? draw(full_, request, settings, temporal) : draw_low(request, size, temporal);
  if (scales && size == settings.size) resolution_.measure(request.targets.color);
  change_detector_.remember(request.scene, request.camera, settings);
  stats.ms.prepare += comparing_ms;
  stats.cut = change.cut;
  stats.change = change.amount;
  return stats;
}

Stats Sequence::draw(Pipeline& pipeline, Request request, const Settings& full_settings, TemporalContext temporal) {
  Stopwatch watch;
  if (full_settings.forwarding && !request.targets.color.empty()) {
    temporal.forwarder = &forwarder_;
    forwarder_.begin(full_settings, request.camera, temporal.change, request.targets.color);
  } else {
    forwarder_.forget();
  }
  const double beginning_ms = watch.lap();
  request.temporal = &temporal;
  Stats stats = pipeline.render(request);
  watch.lap();
  if (temporal.forwarder != nullptr) forwarder_.finish();
  stats.ms.encode += beginning_ms + watch.lap();
  return stats;
}

// Colours are drawn small and scaled up. Data have a pass of their own, at the full size.
Stats Sequence::draw_low(const Request& request, Size size, const TemporalContext& temporal) {
  const Settings& settings = request.settings;
  const FrameView& targets = request.targets;
  const float scale = static_cast<float>(size.height) / static_cast<float>(settings.size.height);
  Settings low = settings;
  low.size = size;
  low.msaa = 1;
  low.point_size *= scale;
  low.line_width *= scale;
  low.outputs = {.linear = !targets.linear.empty(), .sampled = !targets.sampled.empty()};
  const FrameView low_targets = fit(low_frame_, low);
  Stats stats = draw(low_, {request.scene, request.camera, low, low_targets, request.previous, request.cancelled},
                     settings, temporal);

  Stopwatch watch;
  resample(tasks_.resample, low_targets.color, targets.color, is_opaque(settings.background));
  resample(tasks_.resample, low_targets.linear, targets.linear, is_opaque(settings.background));
  resample(tasks_.resample, low_targets.sampled, targets.sampled, true);
  stats.ms.encode += watch.lap();

  FrameView data = targets;
  data.color = data.sampled = {};
  data.linear = {};
  if (FrameOutput::wants_aovs(data) || !data.warped_depth.empty())
    add_times(full_.render({request.scene, request.camera, settings, data, request.previous, request.cancelled}).ms,
              stats.ms);
  return stats;
}

}  // namespace tessera
