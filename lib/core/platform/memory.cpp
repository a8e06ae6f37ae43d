#include "core/platform/memory.h"

#include <sys/mman.h>

#include <memory>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace tessera {

void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(huge_page_size, huge_page_size, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page_size * huge_page_size, MADV_HUGEPAGE);  // This is only a hint, so it may fail.
#endif
}

void return_free_memory_to_system() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace tessera
