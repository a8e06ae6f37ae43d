// Words and numbers in text formats. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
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
    if (double value = 0; take_plain_decimal(value)) return value;
    return any_number();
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
  // Nearly all numbers are like -12.345. Up to 15 digits and their power of ten are exact as doubles, so one division
  // rounds as a full parser would.
  bool take_plain_decimal(double& value) {
    static constexpr std::array<double, 16> powers{1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const bool negative = at_ != end_ && *at_ == '-';
    const char* at = at_ + (negative ? 1 : 0);
    std::uint64_t digits = 0;
    const auto take_digits = [&] {
      const char* start = at;
      for (; at != end_ && static_cast<unsigned>(*at - '0') < 10; ++at) digits = 10 * digits + (*at - '0');
      return at - start;
    };
    const std::ptrdiff_t whole = take_digits();
    at += at != end_ && *at == '.' ? 1 : 0;
    const std::ptrdiff_t decimals = take_digits();
    if (whole == 0 || whole + decimals >= std::ssize(powers) || (at != end_ && !is_blank(*at))) return false;
    value = static_cast<double>(static_cast<std::int64_t>(digits)) / powers[decimals] * (negative ? -1 : 1);
    at_ = at;
    return true;
  }

  std::optional<double> any_number();

  const char *at_, *end_;
};

}  // namespace tessera
