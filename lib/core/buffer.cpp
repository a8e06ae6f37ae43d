#include "core/buffer.h"

#include <sys/mman.h>

#include <algorithm>
#include <new>

namespace tessera {

void* allocate_aligned(std::size_t bytes) {
  constexpr std::size_t cache_line = 64, huge_page = std::size_t{2} << 20;
  const bool large = bytes >= huge_page;
  void* memory = nullptr;
  if (posix_memalign(&memory, large ? huge_page : cache_line, std::max(bytes, cache_line)) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (large) madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);  // only a hint, so it may fail
#endif
  return memory;
}

}  // namespace tessera
