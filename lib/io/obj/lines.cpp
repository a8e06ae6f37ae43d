// Finds chunk boundaries, normalizes line ends and joins continued lines.
#include "io/obj/lines.h"

#include <algorithm>

#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

// Replaces the line end of a continued line. It parses as whitespace, but still counts in line numbers.
constexpr char joined = '\v';

// Returns the offset after the first line end, at or after `from`, that is certainly not a line continuation.
std::uint64_t boundary_after(const Source& source, std::uint64_t from) {
  constexpr std::size_t window = 256;
  char last_non_blank = '\\';  // the preceding text is unknown, so assume a continuation
  bool ended = false;
  for (std::uint64_t at = from; at < source.size();) {
    check_interrupt();
    for (const std::uint8_t byte : source.bytes(at, window)) {
      const auto c = static_cast<char>(byte);
      if (ended && c != '\n') return at;
      ended = (c == '\n' || c == '\r') && last_non_blank != '\\';
      last_non_blank = is_blank(c) ? last_non_blank : c;
      ++at;
    }
  }
  return source.size();
}

// Only numeric statements can be continued, since a comment or a name may end in the backslash of a Windows path.
bool continues(std::string_view keyword, std::string_view line) {
  const bool has_numbers = keyword.size() <= 2 && keyword.find_first_of("vflp") == 0;
  return has_numbers && Tokenizer(line).rest().ends_with('\\') && line.find('#') == std::string_view::npos;
}

}  // namespace

std::vector<std::uint64_t> chunk_boundaries(const Source& source, std::size_t chunk_size) {
  std::vector<std::uint64_t> boundaries{0};
  while (boundaries.back() < source.size())
    boundaries.push_back(boundary_after(source, boundaries.back() + chunk_size));
  return boundaries;
}

Lines::Lines(std::span<char> text) : start_(text.data()), at_(start_), end_(start_ + text.size()) {
  const std::string_view all(start_, end_);
  // Concatenated files have a byte-order mark wherever one of their parts began.
  for (std::size_t at = all.find("\xef\xbb\xbf"); at != std::string_view::npos; at = all.find("\xef\xbb\xbf", at))
    std::fill_n(&text[at], 3, ' ');
  for (std::size_t at = all.find('\r'), i = 0; at != std::string_view::npos; at = all.find('\r', at)) {
    check_interrupt(i++);
    text[at] = all.substr(at + 1).starts_with('\n') ? ' ' : '\n';
  }
  if (all.find('\\') == std::string_view::npos) return;

  std::string_view line, keyword;
  for (std::size_t i = 0; next(line); ++i) {
    check_interrupt(i);
    if (keyword.empty()) keyword = Tokenizer(line).next();
    if (continues(keyword, line)) {
      const std::size_t start = line.data() - start_;
      text[start + line.rfind('\\')] = ' ';
      if (start + line.size() < text.size()) text[start + line.size()] = joined;
    } else {
      keyword = {};
    }
  }
  at_ = start_;
}

std::size_t Lines::count_line_ends_before(const char* position) const {
  return std::count_if(start_, position, [](char c) { return c == '\n' || c == joined; });
}

}  // namespace tessera::obj
