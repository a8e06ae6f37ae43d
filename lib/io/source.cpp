#include "io/source.h"

#include <algorithm>

#include "core/buffer.h"

namespace tessera {

void Source::read(std::uint64_t offset, std::size_t count, void* to) const {
  if (file_) return file_->read(offset, count, to);
  std::ranges::copy(memory_.subspan(offset, count), static_cast<std::uint8_t*>(to));
}

std::vector<std::uint8_t> Source::bytes(std::uint64_t offset, std::uint64_t max_count) const {
  auto result = large_vector<std::uint8_t>(std::min(max_count, size_ - offset));
  read(offset, result.size(), result.data());
  return result;
}

}  // namespace tessera
