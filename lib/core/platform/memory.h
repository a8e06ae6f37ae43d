#pragma once

#include <cstddef>

namespace tessera {

constexpr std::size_t huge_page_size = std::size_t{2} << 20;

// Asks the kernel to back a fresh block with as many huge pages as fit in it. Huge pages are quicker to fault in, and
// they spare scattered reads most of their TLB misses.
void ask_for_huge_pages(void* memory, std::size_t bytes);

// Asks the allocator to give its free pages back to the kernel. glibc keeps those in the middle of its heaps otherwise.
void return_free_memory_to_system();

}  // namespace tessera
