#include "io/words.h"

#include <fast_float/fast_float.h>

#include <limits>

#include "io/encoding.h"

namespace tessera {

std::optional<double> to_number(std::string_view word) {
  constexpr std::size_t longest = 400;  // a double in full
  if (word.empty() || word.size() > longest) return std::nullopt;
  if (word.starts_with('+') && !word.starts_with("+-")) word.remove_prefix(1);
  if (word.starts_with("1.#") || word.starts_with("-1.#")) return std::numeric_limits<double>::quiet_NaN();
  std::string spelled(word);
  if (word.starts_with("\xe2\x88\x92")) spelled.erase(0, 2).front() = '-';  // the minus sign of Unicode
  std::ranges::replace(spelled, ',', '.');
  std::ranges::replace_if(
      spelled, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const auto [stop, error] = fast_float::from_chars(spelled.data(), spelled.data() + spelled.size(), value);
  return error != std::errc::invalid_argument && stop == spelled.data() + spelled.size() ? std::optional(value)
                                                                                         : std::nullopt;
}

std::optional<double> Words::any_number() {
  double value = 0;
  const auto [stop, error] = fast_float::from_chars(at_, end_, value);
  if (error == std::errc() && (stop == end_ || is_blank(*stop))) {
    at_ = stop;
    return value;
  }
  const std::optional<double> unusual = to_number(peek());
  if (unusual) next();
  return unusual;
}

std::string in_quotes(std::string_view word) {
  constexpr std::size_t longest = 80;
  std::string shown = as_utf8(word.substr(0, longest));
  std::ranges::replace_if(shown, is_blank, ' ');
  return "'" + shown + (word.size() > longest ? "...'" : "'");
}

std::size_t line_at(std::string_view text, const char* place) {
  std::size_t line = 1;
  for (const char* c = text.data(); c != place; ++c)
    line += *c == '\n' || (*c == '\r' && (c + 1 == text.data() + text.size() || c[1] != '\n')) ? 1 : 0;
  return line;
}

}  // namespace tessera
