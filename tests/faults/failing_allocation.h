// Fault injection: this program replaces `operator new` with one that can be made to fail.
#pragma once

#include <cstddef>

namespace tessera::test {

// While this object exists, the allocation with the given number fails. Allocations of at least `min_bytes` are
// numbered from 0.
class FailingAllocation {
 public:
  FailingAllocation(long number, std::size_t min_bytes);
  FailingAllocation(const FailingAllocation&) = delete;
  ~FailingAllocation();

  [[nodiscard]] bool happened() const;
};

}  // namespace tessera::test
