#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

namespace tessera::bench {

// How far the process's memory rises during `work`, as Linux counts it.
double peak_megabytes(const auto& work) {
  const auto peak = [] {
    std::ifstream status("/proc/self/status");
    double kilobytes = 0;
    for (std::string word; status >> word && word != "VmHWM:";) {
    }
    status >> kilobytes;
    return kilobytes / 1000;
  };
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
  const double before = peak();
  work();
  return peak() - before;
}

}  // namespace tessera::bench
