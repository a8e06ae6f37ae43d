// This program's `operator new` can be made to fail.
#pragma once

#include <cstddef>

namespace tessera::test {

// While it lives, the allocation with this number fails, counted from 0 among those of `min_bytes` or more.
class FailingAllocation {
 public:
  FailingAllocation(long number, std::size_t min_bytes);
  FailingAllocation(const FailingAllocation&) = delete;
  ~FailingAllocation();

  [[nodiscard]] bool happened() const;
};

}  // namespace tessera::test
