#pragma once

#include <benchmark/benchmark.h>

namespace tessera::bench {

// Reports wall-clock time, because the work runs on many threads.
inline void in_milliseconds(benchmark::internal::Benchmark* run) { run->Unit(benchmark::kMillisecond)->UseRealTime(); }

}  // namespace tessera::bench
