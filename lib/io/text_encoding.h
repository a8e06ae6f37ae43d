// Detects text encodings, and converts text to UTF-8.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera {

bool is_utf8(std::string_view text);

// Converts from `encoding`, which is an iconv name. Returns nothing if the text is not valid in that encoding.
std::optional<std::string> convert_to_utf8(std::string_view text, const char* encoding);

// Returns valid UTF-8 unchanged, and decodes any other text as Windows-1252.
std::string as_utf8(std::string_view text);

// Returns the iconv name of the encoding if `start` looks like UTF-16 or UTF-32, and otherwise null. UTF-16 is detected
// even without a byte-order mark (BOM).
const char* detect_wide_encoding(std::string_view start);

inline std::string_view without_bom(std::string_view text) {
  return text.substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0);
}

}  // namespace tessera
