#include "frame/view_batch.h"

#include <algorithm>
#include <utility>

#include "core/check.h"
#include "core/stopwatch.h"
#include "frame/derived_frames.h"
#include "frame/outputs.h"

namespace tessera {

std::vector<Stats> ViewBatch::render(std::span<const ViewSource> views, const Settings& settings,
                                     const TargetsOf& targets_of) {
  if (views.empty()) return {};
  Call call{views, settings, targets_of, std::vector<Stats>(views.size()), std::vector<Outputs>(views.size())};
  progressive_.reset();
  workers_.drop_expired_scenes();
  if (!follows_last_frame(settings)) sequence_.forget();
  // Progress must be reported on the calling thread.
  const bool reports_progress = settings.mode == Mode::path && settings.on_progress;
  if (views.size() > 1 && workers_.suit(settings.size) && !reports_progress) {
    draw_in_parallel(call);
  } else {
    draw_in_turn(call);
  }
  remember(call);
  return std::move(call.stats);
}

void ViewBatch::draw(Call& call, std::size_t view, Pipeline& pipeline, SceneStructures& structures) {
  Stopwatch watch;
  const Settings& settings = call.settings;
  const FrameView targets = call.targets_of(view);
  require(targets.motion.empty() || settings.motion_since || last_.empty() || settings.region == last_region_,
          "the last frame had another region, so motion needs Settings::motion_since");
  const PreviousView previous = previous_view_of(call, view);
  const Request request{call.views[view].scene, structures, call.views[view].camera, settings, targets, previous};
  call.stats[view] = render_finished(request, [&](const Request& frame) {
    return follows_last_frame(frame.settings) ? sequence_.render(frame) : pipeline.render(frame);
  });
  call.stats[view].ms.total = watch.lap();
  call.outputs[view] = outputs_of(targets);
}

void ViewBatch::draw_in_turn(Call& call) {
  for (std::size_t view = 0; view < call.views.size(); ++view) {
    if (call.views.size() > 1) shared_.forget_history();
    draw(call, view, shared_, scenes_.structures_for(call.views[view].scene));
  }
}

void ViewBatch::draw_in_parallel(Call& call) {
  const auto data_of = [&](std::size_t view) { return &detail::Access::read(call.views[view].scene); };
  // All threads draw the first view together, which builds what the others then only read.
  SceneStructures& first = scenes_.structures_for(call.views[0].scene);
  shared_.forget_history();
  draw(call, 0, shared_, first);
  first.bvh.take_moves();  // A traced view leaves them, and the others must not compete for them.

  // The warnings must come on the calling thread.
  for (std::size_t view = 1; view < call.views.size(); ++view)
    data_of(view)->prepare_textures(texture_use_for(call.targets_of(view)), call.settings.on_warning);
  workers_.for_each(call.views.size() - 1, call.settings.size, [&](std::size_t i, ViewWorkers::Worker& worker) {
    const std::size_t view = i + 1;
    draw(call, view, worker.pipeline,
         data_of(view) == data_of(0) ? first : worker.scenes.structures_for(call.views[view].scene));
  });
}

void ViewBatch::remember(const Call& call) {
  if (call.views.size() == 1 && call.stats[0].path_samples > 0) {
    progressive_ = {call.views[0].scene, call.views[0].camera, previous_view_of(call, 0), call.settings,
                    call.stats[0].path_samples};
    progressive_->settings.outputs = call.outputs[0];
    // Metering again would overwrite the samples.
    progressive_->settings.metered_exposure = false;
    progressive_->settings.exposure = call.stats[0].exposure;
    progressive_->settings.on_progress = nullptr;
    progressive_->settings.time_budget.reset();
    progressive_->settings.on_warning = nullptr;
  }
  last_.clear();
  if (std::ranges::any_of(call.outputs, &Outputs::motion)) {
    for (const ViewSource& view : call.views) last_.push_back({view.camera, view.scene});
  }
  last_region_ = call.settings.region;
}

Stats ViewBatch::refine(int samples, Frame& frame) {
  Stopwatch watch;
  require(progressive_.has_value(),
          "only a single frame of Mode::path with colours can be refined, and only until the next frame");
  require_between(samples, 1, max_path_samples - progressive_->paths, "the number of further samples");
  // If the frame fails, the accumulation buffer is in an unknown state and must not be refined again.
  Progressive own = *std::exchange(progressive_, std::nullopt);
  own.settings.samples = samples;
  const FrameView targets = fit(frame, own.settings);
  Stats stats = render_finished(
      {own.scene, scenes_.structures_for(own.scene), own.camera, own.settings, targets, own.previous, own.paths},
      [&](const Request& request) { return shared_.render(request); });
  own.paths = stats.path_samples;
  progressive_ = std::move(own);
  stats.ms.total = watch.lap();
  return stats;
}

void ViewBatch::forget_history() {
  shared_.forget_history();
  reduced_.forget_history();
  sequence_.forget();
  last_.clear();
}

PreviousView ViewBatch::previous_view_of(const Call& call, std::size_t view) const {
  const Camera& camera = call.views[view].camera;
  if (const std::optional<Moment>& moment = call.settings.motion_since)
    return {moment->cameras.empty() ? camera : moment->cameras[view], moment->scene};
  return last_.size() == call.views.size() ? last_[view] : PreviousView{camera};
}

}  // namespace tessera
