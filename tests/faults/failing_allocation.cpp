#include "faults/failing_allocation.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <limits>
#include <new>

namespace {

constexpr std::size_t no_size = std::numeric_limits<std::size_t>::max();

std::atomic<long> allocations_left = 0;
std::atomic<std::size_t> min_failing = no_size;

void* allocate(std::size_t bytes, std::size_t alignment) noexcept {
  if (bytes >= min_failing && allocations_left-- == 0) return nullptr;
  void* memory = nullptr;
  return posix_memalign(&memory, std::max(alignment, alignof(std::max_align_t)), bytes + 1) == 0 ? memory : nullptr;
}

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

}  // namespace

// These are not inlined, because GCC would report `free` as a mismatched deallocation. The array forms either call
// these or are matched pairs of their own.
[[gnu::noinline]] void* operator new(std::size_t bytes) { return or_throw(allocate(bytes, 1)); }
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
  return allocate(bytes, 1);
}
[[gnu::noinline]] void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return or_throw(allocate(bytes, static_cast<std::size_t>(alignment)));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace tessera::test {

FailingAllocation::FailingAllocation(long number, std::size_t min_bytes) {
  allocations_left = number;
  min_failing = min_bytes;
}

FailingAllocation::~FailingAllocation() { min_failing = no_size; }

bool FailingAllocation::happened() const { return allocations_left < 0; }

}  // namespace tessera::test
