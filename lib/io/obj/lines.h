// Splits OBJ and MTL text into chunks and statements.
#pragma once

#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "io/source.h"

namespace tessera::obj {

// Returns the offsets that split a file into chunks of at least `chunk_size` bytes, including 0 and the file's size. No
// statement is split.
std::vector<std::uint64_t> chunk_boundaries(const Source& source, std::size_t chunk_size);

// Iterates over statements. The constructor edits the text in place: it normalizes line ends, and joins lines that are
// continued with a backslash.
class Lines {
 public:
  explicit Lines(std::span<char> text);

  // Reads the next statement. Returns false at the end of the text.
  bool next(std::string_view& statement) {
    if (at_ == end_) return false;
    const auto* stop = static_cast<const char*>(std::memchr(at_, '\n', end_ - at_));
    statement = {at_, stop != nullptr ? stop : end_};
    at_ = stop != nullptr ? stop + 1 : end_;
    return true;
  }

  // Counts the line ends before `position`, including those of continued lines.
  [[nodiscard]] std::size_t count_line_ends_before(const char* position) const;
  [[nodiscard]] std::size_t count_line_ends() const { return count_line_ends_before(end_); }

  [[nodiscard]] std::string_view text() const { return {start_, end_}; }

 private:
  const char *start_, *at_, *end_;
};

}  // namespace tessera::obj
