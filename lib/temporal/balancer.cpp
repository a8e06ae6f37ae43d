// The frame-time controller, and its default ladder of quality levels.
#include <tessera/balancer.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/check.h"

namespace tessera {
namespace {

// This many frames are ignored after a change of rung: two were already in flight, and one has no history.
constexpr int settling_frames = 3;

// A rung is judged by this many frames: two cycles of dynamic resolution, and the slowest frame, which is discarded.
constexpr std::size_t judged_frames = 7;

// If this many frames in a row take over twice the target time, the rung is judged at once.
constexpr std::size_t early_exit_frames = 3;

// To move up, the rung above must be expected to take at most this fraction of the target. The margin absorbs noise.
constexpr double headroom = 0.85;

// A speed-up that was measured only once may have come from a change of the scene, so the rung above is tried again
// after this many frames.
constexpr int retry_frames = 120;

}  // namespace

std::vector<Settings> quality_ladder(const Settings& best) {
  constexpr int few_environment_rays = 32;
  std::vector<Settings> ladder{best};
  const auto add_rung = [&](bool has_it, const auto& change) {
    if (!has_it) return;
    ladder.push_back(ladder.back());
    change(ladder.back());
  };
  for (int samples = best.samples / 4; best.mode == Mode::path && samples >= 1; samples /= 4)
    add_rung(true, [&](Settings& s) { s.samples = samples; });
  add_rung(best.mode == Mode::path, [](Settings& s) { s.mode = Mode::ray; });

  const bool traced = best.mode != Mode::raster, whole = !best.region;
  add_rung(whole && !best.reuse, [](Settings& s) { s.reuse = Reuse{}; });
  add_rung(traced && !best.selective, [](Settings& s) { s.selective = Selective{}; });
  add_rung(whole && !best.dynamic_resolution, [](Settings& s) { s.dynamic_resolution = true; });
  add_rung(best.msaa > 1, [](Settings& s) { s.msaa = 1; });
  add_rung(traced && best.reflections, [](Settings& s) { s.reflections = false; });
  add_rung(traced && best.environment_rays > few_environment_rays,
           [](Settings& s) { s.environment_rays = few_environment_rays; });
  add_rung(best.mode == Mode::hybrid, [](Settings& s) { s.mode = Mode::raster; });
  add_rung(best.mode > Mode::hybrid && best.shadows, [](Settings& s) { s.shadows = false; });
  return ladder;
}

Balancer::Balancer(std::vector<Settings> ladder, double target_ms)
    : ladder_(std::move(ladder)), steps_(ladder_.size()), target_ms_(target_ms) {
  require(!ladder_.empty(), "a balancer's ladder needs at least one rung");
  require_positive(target_ms, "the frame time");
}

void Balancer::report(double ms) {
  require_not_negative(ms, "a frame's time");
  frames_ = std::min(frames_ + 1, retry_frames);
  if (frames_ <= settling_frames) return;
  if (recent_.size() == judged_frames) recent_.erase(recent_.begin());
  recent_.push_back(ms);

  const auto [fastest, slowest] = std::ranges::minmax(recent_);
  if (recent_.size() == judged_frames || (recent_.size() >= early_exit_frames && fastest > 2 * target_ms_))
    judge((std::reduce(recent_.begin(), recent_.end()) - slowest) / static_cast<double>(recent_.size() - 1));
}

void Balancer::judge(double ms) {
  if (late_ms_) {
    Step& step = steps_[rung_ - 1];
    step = {std::max(*late_ms_ / ms, 1.0), std::min(step.measurements + 1, 2)};
    late_ms_.reset();
  }
  if (ms > target_ms_ && rung_ + 1 < ladder_.size()) {
    move_to(rung_ + 1);
    late_ms_ = ms;
  } else if (rung_ > 0) {
    const Step& step = steps_[rung_ - 1];
    const bool retries = step.measurements == 1 && frames_ == retry_frames;
    if (ms * (retries ? 1 : step.gain) <= headroom * target_ms_) move_to(rung_ - 1);
  }
}

void Balancer::move_to(std::size_t rung) {
  rung_ = rung;
  frames_ = 0;
  recent_.clear();
}

}  // namespace tessera
