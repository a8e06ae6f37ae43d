// Decodes percent-encoded URIs and base64 data URIs.
#include "io/gltf/uri.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>
#include <string_view>

#include "core/interrupt.h"

namespace tessera::gltf {
namespace {

// Percent-decoding: each %XX becomes one byte. Any other per cent sign is kept.
std::string unescape(std::string_view escaped) {
  std::string result;
  for (std::size_t i = 0; i < escaped.size(); ++i) {
    unsigned byte = 0;
    const char* digits = escaped.data() + i + 1;
    const bool is_escape =
        escaped[i] == '%' && i + 2 < escaped.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    result += is_escape ? static_cast<char>(byte) : escaped[i];
    i += is_escape ? 2 : 0;
  }
  return result;
}

constexpr std::int8_t not_base64 = -1, skipped = -2;

constexpr std::array<std::int8_t, 256> base64_digits = [] {
  std::array<std::int8_t, 256> digits{};
  digits.fill(not_base64);
  constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (std::size_t i = 0; i < alphabet.size(); ++i) digits[alphabet[i]] = static_cast<std::int8_t>(i);
  for (const char c : std::string_view("= \t\r\n")) digits[c] = skipped;
  return digits;
}();

}  // namespace

bool is_data_uri(const Value& uri) { return uri.string().starts_with("data:"); }

std::vector<std::uint8_t> decode_data_uri(const Value& uri) {
  const std::string_view encoded = uri.string();
  const std::size_t comma = encoded.find(',');
  if (comma == std::string_view::npos || !encoded.substr(0, comma).ends_with(";base64"))
    uri.fail("a data URI must be in base64");

  std::vector<std::uint8_t> bytes;
  bytes.reserve(encoded.size() / 4 * 3);
  unsigned pending = 0;
  int bits = 0;
  for (std::size_t i = comma + 1; i < encoded.size(); ++i) {
    check_interrupt(i);
    const std::int8_t digit = base64_digits[static_cast<unsigned char>(encoded[i])];
    if (digit == not_base64) uri.fail("the data has a character that is not base64");
    if (digit == skipped) continue;
    pending = pending << 6 | digit;
    bits += 6;
    if (bits >= 8) {
      bits -= 8;
      bytes.push_back(static_cast<std::uint8_t>(pending >> bits));
    }
  }
  return bytes;
}

std::vector<std::string> file_names_of(const Value& uri) { return {unescape(uri.string()), uri.string()}; }

}  // namespace tessera::gltf
