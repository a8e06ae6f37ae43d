#include "frame/view_batch.h"

#include <utility>

#include "core/check.h"
#include "core/stopwatch.h"
#include "core/threads.h"
#include "frame/outputs.h"

namespace tessera {

std::vector<Stats> ViewBatch::render(const Scene& scene, std::span<const Camera> cameras, const Settings& settings,
                                     const std::function<FrameView(std::size_t view)>& targets_of) {
  std::vector<Stats> stats(cameras.size());
  if (cameras.empty()) return stats;
  progressive_.reset();
  if (!follows_last_frame(settings)) sequence_.forget();
  const auto draw = [&](Pipeline& pipeline, std::size_t view) {
    Stopwatch watch;
    const FrameView targets = targets_of(view);
    require(targets.motion.empty() || settings.motion_since || !last_ || settings.region == last_region_,
            "the last frame had another region, so motion needs Settings::motion_since");
    // Otherwise the occlusion history would depend on which view this thread happened to draw before.
    if (cameras.size() > 1) pipeline.forget_history();
    const PreviousView previous = previous_view_of(view, cameras, settings);
    const Request request{scene, cameras[view], settings, targets, previous};
    stats[view] = follows_last_frame(settings) ? sequence_.render(request) : pipeline.render(request);
    stats[view].ms.total = watch.lap();
    return outputs_of(targets);
  };

  // All threads draw the first view together. That builds the shared data, which the other views then only read.
  const Outputs outputs = draw(shared_, 0);
  if (can_draw_in_parallel(cameras.size() - 1, settings)) {
    parallel_for(cameras.size() - 1, [&](std::size_t i) { run_serially([&] { draw(thread_pipeline(), i + 1); }); });
  } else {
    for (std::size_t view = 1; view < cameras.size(); ++view) draw(shared_, view);
  }

  if (cameras.size() == 1 && stats[0].path_samples > 0) {
    progressive_ = {scene, cameras[0], previous_view_of(0, cameras, settings), settings, stats[0].path_samples};
    progressive_->settings.outputs = outputs;
    progressive_->settings.on_progress = nullptr;
    progressive_->settings.on_warning = nullptr;
  }
  last_ = outputs.motion ? std::optional<Moment>({{cameras.begin(), cameras.end()}, scene}) : std::nullopt;
  last_region_ = settings.region;
  return stats;
}

Stats ViewBatch::refine(int samples, Frame& frame) {
  Stopwatch watch;
  require(progressive_.has_value(),
          "only a single frame of Mode::path with colours can be refined, and only until the next frame");
  require_between(samples, 1, max_path_samples - progressive_->paths, "the number of further samples");
  // If the frame fails, the accumulation buffer is in an unknown state and must not be refined again.
  Progressive own = *std::exchange(progressive_, std::nullopt);
  own.settings.samples = samples;
  Stats stats =
      shared_.render({own.scene, own.camera, own.settings, fit(frame, own.settings), own.previous, own.paths});
  own.paths = stats.path_samples;
  progressive_ = std::move(own);
  stats.ms.total = watch.lap();
  return stats;
}

void ViewBatch::forget_history() {
  shared_.forget_history();
  reduced_.forget_history();
  sequence_.forget();
  last_.reset();
}

PreviousView ViewBatch::previous_view_of(std::size_t view, std::span<const Camera> cameras,
                                         const Settings& settings) const {
  const bool follows = last_ && last_->cameras.size() == cameras.size();
  const Moment* moment = settings.motion_since ? &*settings.motion_since : follows ? &*last_ : nullptr;
  if (moment == nullptr) return {cameras[view]};
  return {moment->cameras.empty() ? cameras[view] : moment->cameras[view], moment->scene};
}

// Path tracing keeps all threads busy at any size, and must report its progress on the calling thread.
bool ViewBatch::can_draw_in_parallel(std::size_t views, const Settings& settings) const {
  // Larger views gain little, and each thread would need the buffers of a whole view.
  constexpr double max_pixels = 640 * 480;
  return views >= thread_pipelines_.size() && area_of(settings.size) <= max_pixels && settings.mode != Mode::path;
}

Pipeline& ViewBatch::thread_pipeline() {
  std::unique_ptr<Pipeline>& own = thread_pipelines_[thread_index()];
  if (!own)
    own = std::make_unique<Pipeline>(kernels_, instance_bvh_, tracer_, static_cast<int>(thread_pipelines_.size()));
  return *own;
}

}  // namespace tessera
