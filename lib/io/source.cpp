#include "io/source.h"

#include <algorithm>

#include "core/buffer.h"
#include "core/interrupt.h"

namespace tessera {
namespace {

// A large read is done in steps of this many bytes, between which it can be interrupted.
constexpr std::size_t read_step = 1 << 24;

}  // namespace

void Source::read(std::uint64_t offset, std::size_t count, void* to) const {
  for (std::size_t done = 0; done < count; done += read_step) {
    check_interrupt();
    const std::size_t step = std::min(read_step, count - done);
    std::uint8_t* into = static_cast<std::uint8_t*>(to) + done;
    if (file_) {
      file_->read(offset + done, step, into);
    } else {
      std::ranges::copy(memory_.subspan(offset + done, step), into);
    }
  }
}

std::vector<std::uint8_t> Source::bytes(std::uint64_t offset, std::uint64_t max_count) const {
  const std::size_t count = std::min(max_count, size_ - offset);
  auto result = reserved_vector<std::uint8_t>(count);
  for (std::size_t done = 0; done < count; done = result.size()) {
    result.resize(std::min(done + read_step, count));
    read(offset + done, result.size() - done, &result[done]);
  }
  return result;
}

}  // namespace tessera
