// Adaptive quality: holds a target frame time by switching between quality levels.
#pragma once

#include <tessera/export.h>
#include <tessera/settings.h>

#include <cstddef>
#include <optional>
#include <vector>

namespace tessera {

/// Returns quality levels ("rungs") from `best` down to settings without shadows or reflections. Each rung lowers one
/// more setting. `Mode::path` first loses samples, and then becomes `Mode::ray`. The approximations (reuse, selective
/// sampling, dynamic resolution) come next, before MSAA, reflections and shadows are turned off. Ray-traced primary
/// visibility is never replaced by rasterization.
[[nodiscard]] TESSERA_API std::vector<Settings> quality_ladder(const Settings& best);

/// A frame-time controller. It moves down a ladder of quality levels when frames are late, and up when the rung above
/// is expected to meet the target. It reads no clock: the caller reports each frame's time.
class TESSERA_API Balancer {
 public:
  /// `ladder` is ordered from the best quality to the worst, and the balancer starts on the first rung. `target_ms` is
  /// in milliseconds. Throws `ArgumentError` if the ladder is empty, or if the target is not above 0.
  Balancer(std::vector<Settings> ladder, double target_ms);

  /// The settings for the next frame.
  [[nodiscard]] const Settings& settings() const { return ladder_[rung_]; }
  /// The index of the current settings in the ladder; 0 is the best quality.
  [[nodiscard]] std::size_t rung() const { return rung_; }

  /// Reports a frame's time in milliseconds, as in `Timings::total`. Up to two later frames may already be in flight.
  void report(double ms);

 private:
  /// The measured speed-up from one rung to the rung below.
  struct Step {
    double gain = 1;
    int measurements = 0;
  };

  void judge(double ms);
  void move_to(std::size_t rung);

  std::vector<Settings> ladder_;
  std::vector<Step> steps_;
  double target_ms_;
  std::size_t rung_ = 0;
  int frames_ = 0;  ///< Frames reported on the current rung.
  std::vector<double> recent_;
  std::optional<double> late_ms_;  ///< The frame time on the rung above, just after moving down.
};

}  // namespace tessera
