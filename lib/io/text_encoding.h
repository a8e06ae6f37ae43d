// Text as people save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera {

bool is_utf8(std::string_view text);

// From the encoding that iconv knows by this name. Nothing if the text is not valid in it.
std::optional<std::string> convert_to_utf8(std::string_view text, const char* encoding);

// UTF-8 as it is, and anything else as Windows-1252.
std::string as_utf8(std::string_view text);

// The name of UTF-16 or UTF-32, if a file that starts so is in one; else null. It needs no byte-order mark.
const char* detect_wide_encoding(std::string_view start);

inline std::string_view without_bom(std::string_view text) {
  return text.substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0);
}

}  // namespace tessera
