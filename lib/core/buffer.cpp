#include "core/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

namespace tessera {

namespace {

constexpr std::size_t cache_line = 64, huge_page = std::size_t{2} << 20;

}  // namespace

void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // only a hint, so it may fail
#endif
}

std::shared_ptr<void> allocate_aligned(std::size_t bytes) {
  const std::align_val_t alignment{bytes >= huge_page ? huge_page : cache_line};
  void* memory = operator new(std::max(bytes, cache_line), alignment);
  ask_for_huge_pages(memory, bytes);
  return {memory, [alignment](void* block) { operator delete(block, alignment); }};
}

std::shared_ptr<void> Pool::allocate(std::size_t bytes) {
  // Blocks double from the first size to the last, so that little work takes little memory.
  constexpr std::size_t first_size = 1 << 16, last_size = 8 * huge_page;
  if (bytes < first_size / 4 || bytes > last_size / 4) return allocate_aligned(bytes);

  bytes = (bytes / cache_line + 1) * cache_line;
  const std::lock_guard lock(mutex_);
  if (block_size_ - used_ < bytes) {
    const std::size_t size = std::max(bytes, std::clamp(std::bit_ceil(2 * block_size_), first_size, last_size));
    block_ = allocate_aligned(size);
    block_size_ = size, used_ = 0;
  }
  return {block_, static_cast<std::byte*>(block_.get()) + std::exchange(used_, used_ + bytes)};
}

}  // namespace tessera
