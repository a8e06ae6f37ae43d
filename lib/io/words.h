// Words and numbers in text formats. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace tessera {

// Control characters count as blanks: files end in zeros or Ctrl-Z, and lines in any way.
inline bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Any spelling that exporters use: a plus sign, a decimal comma, Fortran's D, and Windows' 1.#INF and 1.#QNAN.
std::optional<double> to_number(std::string_view word);

// Between quotes for a message, and cut short if it is long.
std::string in_quotes(std::string_view word);

// Counted from 1, for any kind of line end.
std::size_t line_at(std::string_view text, const char* place);

constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, 16> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

// Appends the digits at `at` to `value`, and says how many there are. It stops after 18, which cannot overflow alone.
[[gnu::always_inline]] inline int take_digits(const char*& at, const char* end, std::uint64_t& value) {
  // Up to seven digits are taken at once, as the bytes of a word: pairs are joined, then fours, then all.
  if (std::uint64_t bytes = 0; end - at >= 8) {
    constexpr std::uint64_t each = 0x0101010101010101;
    std::memcpy(&bytes, at, 8);
    bytes ^= '0' * each;
    const int digits = std::countr_zero((bytes | (bytes + (0x80 - 10) * each)) & 0x80 * each) / 8;
    if (digits > 0 && digits < 8) {
      at += digits;
      bytes = ((bytes << (64 - 8 * digits)) * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
      bytes = (bytes * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
      value = value * powers_of_ten[digits] + (bytes * (std::uint64_t{10000} << 32 | 1) >> 32);
      return digits;
    }
  }
  const char* start = at;
  for (const char* stop = at + std::min<std::ptrdiff_t>(end - at, 18); at != stop && is_digit(*at); ++at)
    value = 10 * value + (*at - '0');
  return static_cast<int>(at - start);
}

class Words {
 public:
  explicit Words(std::string_view text) : Words(text, text.data() + text.size()) {}
  // For a whole line of a longer text. Its last number is quicker if the bytes after it may be loaded.
  Words(std::string_view line, const char* text_end)
      : at_(line.data()), end_(line.data() + line.size()), text_end_(text_end) {}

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
    const bool negative = at_ != end_ && *at_ == '-';
    const char *start = at_ + (negative ? 1 : 0), *at = start;
    std::uint64_t digits = 0;
    for (; at != end_ && is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
    const std::ptrdiff_t whole = at - start;
    const int decimals = at != end_ && *at == '.' ? take_digits(++at, text_end_, digits) : 0;
    if (whole == 0 || whole + decimals >= std::ssize(powers_of_ten) || (at != end_ && !is_blank(*at))) return false;
    value = static_cast<double>(static_cast<std::int64_t>(digits)) / static_cast<double>(powers_of_ten[decimals]) *
            (negative ? -1 : 1);
    at_ = at;
    return true;
  }

  std::optional<double> any_number();

  const char *at_, *end_, *text_end_;
};

}  // namespace tessera
