#include "core/buffer.h"

#include <algorithm>
#include <new>

#include "core/prefetch.h"

namespace tessera {

std::shared_ptr<void> allocate_aligned(std::size_t bytes, Pages pages) {
  const bool huge = pages == Pages::huge && bytes >= huge_page_size;
  const std::align_val_t alignment{huge ? huge_page_size : cache_line};
  void* memory = operator new(std::max(bytes, cache_line), alignment);
  if (huge) ask_for_huge_pages(memory, bytes);
  return {memory, [alignment](void* block) { operator delete(block, alignment); }};
}

}  // namespace tessera
