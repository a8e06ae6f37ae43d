// The slow paths of number parsing, and helpers for error messages.
#include "io/tokenizer.h"

#include <fast_float/fast_float.h>

#include <limits>

#include "core/interruptible.h"
#include "io/file.h"
#include "io/text_encoding.h"

namespace tessera {

std::optional<double> to_number(std::string_view token) {
  constexpr std::size_t max_length = 400;  // enough for a double written without an exponent
  if (token.empty() || token.size() > max_length) return std::nullopt;
  if (token.starts_with('+') && !token.starts_with("+-")) token.remove_prefix(1);
  if (token.starts_with("1.#") || token.starts_with("-1.#")) return std::numeric_limits<double>::quiet_NaN();
  std::string normalized(token);
  if (token.starts_with("\xe2\x88\x92")) normalized.erase(0, 2).front() = '-';  // U+2212, the Unicode minus sign
  std::ranges::replace(normalized, ',', '.');
  std::ranges::replace_if(
      normalized, [](char c) { return c == 'D' || c == 'd'; }, 'e');
  double value = 0;
  const auto [stop, error] = fast_float::from_chars(normalized.data(), normalized.data() + normalized.size(), value);
  return error != std::errc::invalid_argument && stop == normalized.data() + normalized.size() ? std::optional(value)
                                                                                               : std::nullopt;
}

std::optional<double> Tokenizer::general_number() {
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

bool Tokenizer::at_comment() const {
  if (*at_ == '#' || *at_ == ';' || std::string_view(at_, end_).starts_with("//")) return true;
  if (std::string_view("cCoO").find(*at_) == std::string_view::npos) return false;
  const std::string word = lower_case(std::string(peek()));
  return word == "comment" || word == "obj_info";
}

std::string in_quotes(std::string_view token) {
  constexpr std::size_t max_length = 80;
  std::string shown = as_utf8(token.substr(0, max_length));
  std::ranges::replace_if(shown, is_blank, ' ');
  return "'" + shown + (token.size() > max_length ? "...'" : "'");
}

std::size_t line_number_at(std::string_view text, const char* position) {
  std::size_t line = 1;
  interruptible_for(position - text.data(), [&](std::size_t i) {
    line += text[i] == '\n' || (text[i] == '\r' && !text.substr(i + 1).starts_with('\n')) ? 1 : 0;
  });
  return line;
}

}  // namespace tessera
