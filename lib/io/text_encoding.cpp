// Converts text to UTF-8 with iconv.
#include "io/text_encoding.h"

#include <iconv.h>

#include <algorithm>
#include <cstdint>

namespace tessera {

using namespace std::string_view_literals;

std::optional<std::string> convert_to_utf8(std::string_view text, const char* encoding) {
  std::string result(3 * text.size(), '\0');  // no character grows by more than a factor of 3
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  char *from = const_cast<char*>(text.data()), *to = result.data();
  std::size_t unread = text.size(), unwritten = result.size();
  iconv(converter, &from, &unread, &to, &unwritten);
  iconv_close(converter);
  result.resize(result.size() - unwritten);
  return unread == 0 ? std::optional(std::move(result)) : std::nullopt;
}

bool is_utf8(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; }) || convert_to_utf8(text, "UTF-8");
}

std::string as_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  if (auto converted = convert_to_utf8(text, "CP1252")) return *converted;
  return convert_to_utf8(text, "ISO-8859-1").value_or("");  // Latin-1 defines the five bytes that CP1252 lacks
}

const char* detect_wide_encoding(std::string_view start) {
  if (start.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
  if (start.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
  const auto zero_at = [&](std::size_t parity) {
    constexpr std::size_t characters = 4;
    for (std::size_t i = 0; i < 2 * characters; ++i) {
      if (i >= start.size() || (start[i] == '\0') != (i % 2 == parity)) return false;
    }
    return true;
  };
  if (start.starts_with("\xff\xfe") || zero_at(1)) return "UTF-16LE";
  return start.starts_with("\xfe\xff") || zero_at(0) ? "UTF-16BE" : nullptr;
}

}  // namespace tessera
