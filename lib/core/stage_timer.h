#pragma once

#include <tessera/frame.h>

#include "core/stopwatch.h"

namespace tessera {

// Divides the time of one task among the stages of a frame. A function names its stage in its first line:
//
//   const auto timed = timer.scope(&Timings::raster);
//
// The clock is read only when a scope ends, and the stage gets all the time since the last reading. A scope inside
// another counts for the outer one, so the shading of secondary rays counts as tracing.
class StageTimer {
 public:
  using Stage = double Timings::*;

  class Scope {
   public:
    Scope(StageTimer& timer, Stage stage) : timer_(timer), stage_(stage) { ++timer.depth_; }
    Scope(const Scope&) = delete;
    ~Scope() {
      if (--timer_.depth_ == 0) timer_.timings_.*stage_ += timer_.watch_.lap();
    }

   private:
    StageTimer& timer_;
    Stage stage_;
  };

  // A timer that is not `running` never reads the clock.
  StageTimer(Timings& timings, bool running) : timings_(timings), watch_(running) {}

  [[nodiscard]] Scope scope(Stage stage) { return {*this, stage}; }

 private:
  Timings& timings_;
  Stopwatch watch_;
  int depth_ = 0;
};

// Adds its own lifetime to a sum of milliseconds. It times the steps of a frame that run outside the tiles.
class ScopedTimer {
 public:
  explicit ScopedTimer(double& ms) : ms_(ms) {}
  ScopedTimer(const ScopedTimer&) = delete;
  ~ScopedTimer() { ms_ += watch_.lap(); }

 private:
  double& ms_;
  Stopwatch watch_;
};

// Adds the times of the stages, but not `total` or the waits.
inline void add_times(const Timings& more, Timings& sum) {
  for (const auto stage :
       {&Timings::prepare, &Timings::cull, &Timings::setup, &Timings::raster, &Timings::resolve, &Timings::light,
        &Timings::trace, &Timings::reuse, &Timings::lens, &Timings::encode, &Timings::denoise})
    sum.*stage += more.*stage;
}

}  // namespace tessera
