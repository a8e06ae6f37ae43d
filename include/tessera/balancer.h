#pragma once

#include <tessera/export.h>
#include <tessera/settings.h>

#include <cstddef>
#include <optional>
#include <vector>

namespace tessera {

/// Settings from `best` down to a picture without shadows or reflections. Each rung gives up one thing more, and the
/// savings come first. A traced view stays traced, since its lens may have distortion.
[[nodiscard]] TESSERA_API std::vector<Settings> quality_ladder(const Settings& best);

/// Holds a sequence to a frame time by moving along a ladder of settings: down when frames are late, and up when the
/// rung above is expected to be on time. It reads no clock of its own.
class TESSERA_API Balancer {
 public:
  /// The ladder starts with its best rung, and so does the sequence. Throws `ArgumentError` if it is empty, or if the
  /// target is not above 0.
  Balancer(std::vector<Settings> ladder, double target_ms);

  /// For the next frame.
  [[nodiscard]] const Settings& settings() const { return ladder_[rung_]; }
  /// Their place on the ladder, from 0 for the best.
  [[nodiscard]] std::size_t rung() const { return rung_; }

  /// Tells how long a frame took, as in `Timings::total`. Up to two more may be in flight.
  void report(double ms);

 private:
  /// What is known about the step from a rung to the one below.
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
  int frames_ = 0;  ///< On this rung.
  std::vector<double> recent_;
  std::optional<double> late_ms_;  ///< Of the rung above, just after leaving it.
};

}  // namespace tessera
