// The statements of OBJ and MTL text.
#pragma once

#include <cstring>
#include <span>
#include <string_view>
#include <vector>

#include "io/source.h"

namespace tessera::obj {

// Where to cut a file into chunks of at least `chunk_size`, the first and the last place included. No statement is cut.
std::vector<std::uint64_t> chunk_boundaries(const Source& source, std::size_t chunk_size);

// It makes every kind of line end the same in the text that it is given, and joins continued lines.
class Lines {
 public:
  explicit Lines(std::span<char> text);

  // Gives false at the end.
  bool next(std::string_view& statement) {
    if (at_ == end_) return false;
    const auto* stop = static_cast<const char*>(std::memchr(at_, '\n', end_ - at_));
    statement = {at_, stop != nullptr ? stop : end_};
    at_ = stop != nullptr ? stop + 1 : end_;
    return true;
  }

  // The line ends before a place, joined ones included.
  [[nodiscard]] std::size_t count_line_ends_before(const char* position) const;
  [[nodiscard]] std::size_t count_line_ends() const { return count_line_ends_before(end_); }

  [[nodiscard]] std::string_view text() const { return {start_, end_}; }

 private:
  const char *start_, *at_, *end_;
};

}  // namespace tessera::obj
