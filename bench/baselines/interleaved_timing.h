// Times Tessera and a baseline renderer alternately, so that a noisy machine slows both alike.
#pragma once

#include <benchmark/benchmark.h>
#include <tessera/settings.h>

#include "core/stopwatch.h"

namespace tessera::bench {

// Returns settings with only the features that the baselines have too: the scene's own lights, and plain sRGB.
inline Settings plain_settings(Size size) {
  return {.size = size,
          .msaa = 1,
          .environment = Environment::none(),
          .background = {{0, 0, 0, 255}},
          .tone_map = ToneMap::none,
          .reflections = false};
}

// `ours` and `baseline` each render all `views`. The reported time is Tessera's, for one view.
void time_interleaved(benchmark::State& state, std::size_t views, const auto& ours, const auto& baseline) {
  double our_ms = 0, baseline_ms = 0;
  for (Stopwatch watch; [[maybe_unused]] const auto iteration : state) {
    ours();
    const double iteration_ms = watch.lap();
    baseline();
    baseline_ms += watch.lap();
    our_ms += iteration_ms;
    state.SetIterationTime(iteration_ms / 1000 / static_cast<double>(views));
  }
  state.counters["baseline_ms"] = baseline_ms / static_cast<double>(state.iterations() * views);
  state.counters["speedup"] = baseline_ms / our_ms;
}

inline void two_manual_iterations(benchmark::internal::Benchmark* run) {
  run->Unit(benchmark::kMillisecond)->UseManualTime()->Iterations(2);
}

}  // namespace tessera::bench
