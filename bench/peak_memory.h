#pragma once

#include <malloc.h>

#include <fstream>
#include <string>

namespace tessera::bench {

// Returns a field of /proc/self/status. Memory is in kilobytes.
inline double process_status(const std::string& name) {
  std::ifstream status("/proc/self/status");
  double value = 0;
  for (std::string word; status >> word && word != name;) {
  }
  status >> value;
  return value;
}

// Returns how much the process's peak resident memory grows during `work`.
double peak_megabytes(const auto& work) {
  const auto peak = [] { return process_status("VmHWM:") / 1000; };
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;  // resets the peak
  const double before = peak();
  work();
  return peak() - before;
}

}  // namespace tessera::bench
