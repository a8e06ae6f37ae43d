#include "core/platform/affinity.h"

#include <sched.h>
#include <unistd.h>

#include <bit>

namespace tessera {

AffinityMask AffinityMask::of_process() {
  AffinityMask mask;
#ifdef __linux__
  constexpr std::size_t max_processors = 8192;  // This is the limit of the kernel.
  mask.words_.resize(max_processors / 64);
  if (sched_getaffinity(getpid(), max_processors / 8, reinterpret_cast<cpu_set_t*>(mask.words_.data())) != 0) return {};
  while (!mask.words_.empty() && mask.words_.back() == 0) mask.words_.pop_back();
  mask.words_.shrink_to_fit();
#endif
  return mask;
}

int AffinityMask::count() const {
  int count = 0;
  for (const std::uint64_t word : words_) count += std::popcount(word);
  return count;
}

void AffinityMask::apply_to_this_thread() const {
#ifdef __linux__
  sched_setaffinity(0, words_.size() * sizeof(std::uint64_t), reinterpret_cast<const cpu_set_t*>(words_.data()));
#endif
}

}  // namespace tessera
