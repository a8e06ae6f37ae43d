// Words and numbers in text formats. Nothing here depends on the locale.
#pragma once

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace tessera {

// Control characters count as blanks: files end in zeros or Ctrl-Z, and lines in any way.
inline bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }

// Any spelling that exporters use: a plus sign, a decimal comma, Fortran's D, and Windows' 1.#INF and 1.#QNAN.
std::optional<double> to_number(std::string_view word);

// Between quotes for a message, and cut short if it is long.
std::string in_quotes(std::string_view word);

// Counted from 1, for any kind of line end.
std::size_t line_at(std::string_view text, const char* place);

class Words {
 public:
  explicit Words(std::string_view text) : at_(text.data()), end_(text.data() + text.size()) {}

  // It moves on to the next word.
  bool done() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ == end_;
  }

  // Empty at the end.
  std::string_view next() {
    done();
    const char* start = at_;
    while (at_ != end_ && !is_blank(*at_)) ++at_;
    return {start, at_};
  }
  [[nodiscard]] std::string_view peek() const { return Words(*this).next(); }

  // The next word is taken only if it is a number.
  std::optional<double> number() {
    done();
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

  // All that is left, without the blanks around it.
  std::string_view rest() {
    while (!done() && is_blank(end_[-1])) --end_;
    return {std::exchange(at_, end_), end_};
  }

  // Up to the next line end of any kind.
  std::string_view line() {
    const char* stop = std::find_if(at_, end_, [](char c) { return c == '\n' || c == '\r'; });
    return {std::exchange(at_, stop), stop};
  }

  [[nodiscard]] const char* place() const { return at_; }

 private:
  const char *at_, *end_;
};

}  // namespace tessera
