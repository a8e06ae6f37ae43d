// Recognises the files that are often mistaken for a model that Tessera reads, so that an error can name them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace tessera {

// Each function returns the text of the error, or nothing if it does not know the format. `head` is the start of the
// file, and `extension` is in lower case, with its dot.

// Looks for the signatures of binary formats, which the free-form header of a binary STL is unlikely to imitate.
std::optional<std::string> name_binary_format(std::string_view head, std::string_view extension);

std::optional<std::string> name_text_format(std::string_view head, std::string_view extension);
std::optional<std::string> name_format_by_extension(std::string_view extension);

}  // namespace tessera
