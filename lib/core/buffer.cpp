#include "core/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

#include "core/prefetch.h"

namespace tessera {

namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

}  // namespace

void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // only a hint, so it may fail
#endif
}

std::shared_ptr<void> allocate_aligned(std::size_t bytes, Pages pages) {
  const bool huge = pages == Pages::huge && bytes >= huge_page;
  const std::align_val_t alignment{huge ? huge_page : cache_line};
  void* memory = operator new(std::max(bytes, cache_line), alignment);
  if (huge) ask_for_huge_pages(memory, bytes);
  return {memory, [alignment](void* block) { operator delete(block, alignment); }};
}

}  // namespace tessera
