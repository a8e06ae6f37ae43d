#include "frame/sequence.h"

#include <algorithm>
#include <cmath>

#include "core/stage_timer.h"
#include "frame/outputs.h"

namespace tessera {
namespace {

// Divides the allowed mean squared error among the approximations. Their errors are estimates, so a margin is left.
struct ErrorBudget {
  explicit ErrorBudget(const Settings& settings) {
    constexpr float for_selective = 0.12f, for_reuse = 0.2f, usable = 0.95f;
    // This applies if dynamic resolution needs no part of the budget. Without rays, more error would save no time.
    constexpr float for_reused_rays = 0.5f;
    constexpr float hidden_detail = 1.3f;  // Reuse also blurs the frames on which the upscaling error is estimated.
    const float total = 255 * 255 * std::pow(10.0f, -settings.min_psnr / 10);
    const bool has_rays = settings.mode != Mode::raster, samples = settings.selective && has_rays;
    reuse = total * (has_rays && !settings.dynamic_resolution ? for_reused_rays : for_reuse);
    resolution = total * (usable - (samples ? for_selective : 0)) - (settings.reuse ? hidden_detail * reuse : 0);
  }

  float reuse, resolution;
};

// A custom shader would see different pixels, and a line or a point that is thinner than a pixel could vanish.
bool can_scale(const Request& request, SceneFeatures features) {
  const Settings& settings = request.settings;
  const bool has_thin_points_or_lines =
      features.points_or_lines && std::min(settings.point_size, settings.line_width) * min_resolution_scale < 1;
  return settings.dynamic_resolution && !settings.shader && !has_thin_points_or_lines && !request.targets.color.empty();
}

}  // namespace

Stats Sequence::render(const Request& request) {
  const Settings& settings = request.settings;
  if (settings.mode == Mode::path || !FrameOutput::wants_color(request.targets)) {
    forget();
    return full_.render(request);
  }
  ms_ = {};
  const Change change = detect_change(request);
  const ErrorBudget budget(settings);
  const TemporalContext temporal{change, history_, forwarder_, budget.reuse, settings.size};
  const bool scales = can_scale(request, request.features());
  if (!scales) resolution_.forget();
  const Size size = resolution_.choose(change, settings, budget.resolution);
  const bool is_full = size == settings.size;

  Stats stats = is_full ? draw(full_, request, settings, temporal) : draw_reduced(request, size, temporal);
  if (scales && is_full) resolution_.measure(request.targets.color);
  change_detector_.remember(request.scene, request.camera, settings, (is_full ? full_ : reduced_).sparse_depth());
  add_times(ms_, stats.ms);
  stats.cut = change.cut;
  stats.change = change.amount;
  return stats;
}

Change Sequence::detect_change(const Request& request) {
  const ScopedTimer timed(ms_.prepare);
  return change_detector_.compare(request.scene, request.camera, request.settings);
}

Stats Sequence::draw(Pipeline& pipeline, Request request, const Settings& full_settings,
                     const TemporalContext& temporal) {
  const bool forwards = full_settings.forwarding && !request.targets.color.empty();
  if (forwards) {
    begin_forwarding(request, full_settings, temporal.change);
  } else {
    forwarder_.forget();
  }
  request.temporal = &temporal;
  const Stats stats = pipeline.render(request);
  if (forwards) finish_forwarding();
  return stats;
}

void Sequence::begin_forwarding(const Request& request, const Settings& full_settings, const Change& change) {
  const ScopedTimer timed(ms_.encode);
  forwarder_.begin(full_settings, request.camera, change, request.targets.color);
}

void Sequence::finish_forwarding() {
  const ScopedTimer timed(ms_.encode);
  forwarder_.finish();
}

// The colour is drawn at `size` and scaled up. The AOVs get a frame of their own, at the full size.
Stats Sequence::draw_reduced(const Request& request, Size size, const TemporalContext& temporal) {
  const Settings& full_settings = request.settings;
  const float scale = static_cast<float>(size.height) / static_cast<float>(full_settings.size.height);
  Settings settings = full_settings;
  settings.size = size;
  settings.msaa = 1;
  settings.point_size *= scale;
  settings.line_width *= scale;
  settings.lod *= scale;
  settings.outputs = {.linear = !request.targets.linear.empty(), .sampled = !request.targets.sampled.empty()};
  const FrameView targets = fit(reduced_frame_, settings);
  const Stats stats =
      draw(reduced_, {request.scene, request.structures, request.camera, settings, targets, request.previous},
           full_settings, temporal);
  upscale(targets, request);
  draw_full_size_aovs(request);
  return stats;
}

void Sequence::upscale(const FrameView& reduced, const Request& request) {
  const ScopedTimer timed(ms_.encode);
  const bool opaque = is_opaque(request.settings.background);
  resample(kernels_, reduced.color, request.targets.color, opaque);
  resample(kernels_, reduced.linear, request.targets.linear, opaque);
  resample(kernels_, reduced.sampled, request.targets.sampled, true);
}

void Sequence::draw_full_size_aovs(const Request& request) {
  const FrameView aovs = aovs_of(request.targets);
  if (!FrameOutput::wants_aovs(aovs) && aovs.warped_depth.empty()) return;
  add_times(full_.render(request.with(request.settings, aovs)).ms, ms_);
}

}  // namespace tessera
