// A tokenizer and fast number parsers for text formats. Nothing here depends on the locale.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/interrupt.h"

namespace tessera {

// All control characters count as whitespace, which covers every kind of line end, and trailing zeros or Ctrl-Z.
inline bool is_blank(char c) { return static_cast<unsigned char>(c) <= ' '; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Parses a number in any notation that exporters use: a plus sign, a decimal comma, Fortran's D exponent, and MSVC's
// 1.#INF and 1.#QNAN.
std::optional<double> to_number(std::string_view token);

// Quotes a token for a message, and truncates it if it is long.
std::string in_quotes(std::string_view token);

// Returns the number of the line that contains `position`, counted from 1. Lines may end in LF, CR or CRLF.
std::size_t line_number_at(std::string_view text, const char* position);

constexpr auto powers_of_ten = [] {
  std::array<std::int64_t, 16> powers{1};
  for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

// An end sentinel for text that is followed by `text_padding` newline characters. Parsing such text needs no bounds
// checks.
using PaddedEnd = std::unreachable_sentinel_t;
constexpr std::size_t text_padding = 8;

inline bool can_load_8_bytes(const char* at, const char* end) { return end - at >= 8; }
inline bool can_load_8_bytes(const char* /*at*/, PaddedEnd /*end*/) { return true; }

// Appends the digits at `at` to `value`, and returns their count. It stops after 18 digits, which alone cannot
// overflow. `expected_digits` predicts the count, from 1 to 7, and is updated when it is wrong. While the prediction
// holds, the CPU can start on the next number before this one is parsed.
[[gnu::always_inline]] inline int parse_digits(const char*& at, auto end, std::uint64_t& value,
                                               std::size_t& expected_digits) {
  // SWAR: parse up to seven digits at once in a 64-bit word, by combining pairs of digits, then fours, then all.
  if (std::uint64_t bytes = 0; can_load_8_bytes(at, end)) {
    constexpr std::uint64_t every_byte = 0x0101010101010101;
    std::memcpy(&bytes, at, 8);
    bytes ^= '0' * every_byte;
    const std::uint64_t non_digits = (bytes | (bytes + (0x80 - 10) * every_byte)) & 0x80 * every_byte;
    // `non_digits` has the top bit set in each byte that is not a digit. The prediction holds if the first such byte
    // directly follows the expected digits.
    std::size_t digits = expected_digits;
    if (non_digits << (56 - 8 * expected_digits) != std::uint64_t{1} << 63) [[unlikely]] {
      digits = std::countr_zero(non_digits) / 8 % 8;
      if (digits > 0) expected_digits = digits;
    }
    if (digits > 0) {
      at += digits;
      bytes = ((bytes << (64 - 8 * digits)) * (10 << 8 | 1) >> 8) & 0x00ff00ff00ff00ff;
      bytes = (bytes * (100 << 16 | 1) >> 16) & 0x0000ffff0000ffff;
      value = value * powers_of_ten[digits] + (bytes * (std::uint64_t{10000} << 32 | 1) >> 32);
      return static_cast<int>(digits);
    }
  }
  int digits = 0;
  for (; digits < 18 && at != end && is_digit(*at); ++at, ++digits) value = 10 * value + (*at - '0');
  return digits;
}

// The fast path for plain decimals such as -12.345, which nearly all numbers are. Up to 15 digits and their power of
// ten are exact as doubles, so a single division gives the correctly rounded result.
[[gnu::always_inline]] inline bool parse_plain_decimal(const char*& token, auto end, double& value) {
  const std::uint64_t negative = token != end && *token == '-' ? 1 : 0;  // a branch on the sign would mispredict
  const char *start = token + negative, *at = start;
  std::uint64_t digits = 0;
  for (; at != end && is_digit(*at); ++at) digits = 10 * digits + (*at - '0');
  const std::ptrdiff_t integer_digits = at - start;
  std::size_t expected_digits = 6;  // printf's default precision
  const int decimals = at != end && *at == '.' ? parse_digits(++at, end, digits, expected_digits) : 0;
  if (integer_digits == 0 || integer_digits + decimals >= std::ssize(powers_of_ten) || (at != end && !is_blank(*at)))
      [[unlikely]]
    return false;
  const double size =
      static_cast<double>(static_cast<std::int64_t>(digits)) / static_cast<double>(powers_of_ten[decimals]);
  value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(size) | negative << 63);
  token = at;
  return true;
}

// Splits text into tokens at whitespace.
class Tokenizer {
 public:
  explicit Tokenizer(std::string_view text) : at_(text.data()), end_(text.data() + text.size()) {}

  // Skips whitespace, and returns true at the end of the text.
  bool done() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ == end_;
  }

  // Returns the next token, or an empty view at the end of the text.
  std::string_view next() {
    done();
    const char* start = at_;
    while (at_ != end_ && !is_blank(*at_)) ++at_;
    return {start, at_};
  }
  [[nodiscard]] std::string_view peek() const { return Tokenizer(*this).next(); }

  // Skips whitespace and comments. A comment starts with #, //, a semicolon, or PLY's `comment` or `obj_info`, and runs
  // to the end of its line.
  Tokenizer& skip_comments() {
    for (std::size_t i = 0; !done() && at_comment(); ++i) check_interrupt(i), line();
    return *this;
  }

  // Consumes and returns the next token only if the token is a number.
  std::optional<double> number() {
    done();
    if (double value = 0; parse_plain_decimal(at_, end_, value)) return value;
    return general_number();
  }

  // Consumes the remaining text, and returns it without leading and trailing whitespace.
  std::string_view rest() {
    while (!done() && is_blank(end_[-1])) --end_;
    return {std::exchange(at_, end_), end_};
  }

  // Consumes and returns the text up to the next CR or LF.
  std::string_view line() {
    const char* stop = std::find_if(at_, end_, [](char c) { return c == '\n' || c == '\r'; });
    return {std::exchange(at_, stop), stop};
  }

  [[nodiscard]] const char* position() const { return at_; }

 private:
  std::optional<double> general_number();
  [[nodiscard]] bool at_comment() const;

  const char *at_, *end_;
};

}  // namespace tessera
