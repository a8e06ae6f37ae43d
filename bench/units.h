#pragma once

#include <benchmark/benchmark.h>

namespace tessera::bench {

// By the clock on the wall, since the work runs on many threads.
inline void in_milliseconds(benchmark::internal::Benchmark* run) { run->Unit(benchmark::kMillisecond)->UseRealTime(); }

}  // namespace tessera::bench
