// Submits the viewer's frames, and collects finished, forwarded and refined images.
#include "render_loop.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace viewer {

using namespace tessera;

void RenderLoop::configure(const RenderOptions& options, Size size) {
  constexpr double target_ms = 1000.0 / 30;
  std::exchange(future_, {}).cancel();
  options_ = options;
  best_ = options.settings(size);
  if (options.forwarding && options.view_index == 0) {
    best_.forwarding = Forwarding{[this](ImageView<const Rgba8> half) {
      Image<Rgba8> copy(half.size());
      for (int y = 0; y < half.size().height; ++y) std::copy_n(half.row(y), half.size().width, &copy(0, y));
      const std::lock_guard lock(mutex_);
      forwarded_ = std::move(copy);
    }};
  }
  balancer_.emplace(options.balanced ? quality_ladder(best_) : std::vector{best_}, target_ms);
  invalidate();
}

bool RenderLoop::update(const Scene& scene, const Camera& camera) {
  constexpr int wait_ms = 4;
  if (future_.valid() && !future_.ready(wait_ms)) return take_forwarded();
  const bool arrived = future_.valid();
  if (arrived) {
    take_forwarded();
    stats_ = {};
    frame_ = future_.get();
    if (!is_exact_) balancer_->report(frame_.stats.ms.total);
  } else if (is_stale_ || !is_exact_) {
    submit(scene, camera);
    return false;
  } else if (can_refine()) {
    // A denoiser can take longer than a sample.
    renderer_.refine(best_.denoise == Denoise::off ? 1 : 4, frame_);
  } else {
    return false;
  }
  stats_ = frame_.stats;
  image_ = options_.image_of(frame_);
  if (arrived && is_stale_) submit(scene, camera);
  return true;
}

void RenderLoop::submit(const Scene& scene, const Camera& camera) {
  const bool moves = std::exchange(is_stale_, false);
  is_exact_ = !moves || !(options_.reuse || options_.dynamic_resolution || options_.balanced);
  future_ = renderer_.submit(scene, camera, moves ? balancer_->settings() : best_, std::move(frame_));
}

bool RenderLoop::can_refine() const {
  constexpr int max_paths = 4096;
  return stats_.path_samples > 0 && stats_.path_samples < max_paths;
}

bool RenderLoop::take_forwarded() {
  const std::lock_guard lock(mutex_);
  if (forwarded_.empty()) return false;
  image_ = std::exchange(forwarded_, {});
  return true;
}

std::string RenderLoop::status() const {
  const auto [width, height] = stats_.drawn_size;
  const auto percentage = [pixels = 1.0 * width * height](std::uint64_t count, const char* what) {
    return count == 0 ? "" : ", " + std::to_string(std::lround(100 * static_cast<double>(count) / pixels)) + what;
  };
  return std::to_string(std::lround(stats_.ms.total)) + " ms at " + std::to_string(width) + "x" +
         std::to_string(height) + percentage(stats_.pixels_reused, "% reused") +
         percentage(stats_.pixels_interpolated, "% interpolated") +
         (stats_.path_samples > 0 ? ", " + std::to_string(stats_.path_samples) + " paths" : "") +
         (balancer_->rung() > 0 ? ", rung " + std::to_string(balancer_->rung()) : "");
}

}  // namespace viewer
