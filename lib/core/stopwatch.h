#pragma once

#include <chrono>
#include <utility>

namespace tessera {

// Measures wall-clock time in laps.
class Stopwatch {
 public:
  // A stopwatch that is not `running` never reads the clock, and its laps are 0.
  explicit Stopwatch(bool running = true) : running_(running), last_(running ? Clock::now() : Clock::time_point{}) {}

  // Returns the milliseconds since the last lap, or since construction.
  double lap() {
    if (!running_) return 0;
    const Clock::time_point now = Clock::now();
    return std::chrono::duration<double, std::milli>(now - std::exchange(last_, now)).count();
  }

 private:
  using Clock = std::chrono::steady_clock;
  bool running_;
  Clock::time_point last_;
};

}  // namespace tessera
