#pragma once

#include <cstdint>
#include <vector>

namespace tessera {

// A set of processors on which threads may run. It is empty where the system has no such masks.
class AffinityMask {
 public:
  // Returns the current mask of the process's main thread, which is what `taskset` and Python's `os.sched_setaffinity`
  // set.
  static AffinityMask of_process();

  [[nodiscard]] int count() const;

  // Confines the calling thread to these processors. If the system refuses, the thread stays as it is.
  void apply_to_this_thread() const;

  friend bool operator==(const AffinityMask&, const AffinityMask&) = default;

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace tessera
