#pragma once

#include <string>

namespace cli {

// The text of a file in UTF-8 or UTF-16, as UTF-8 with \n in every line end. Throws `FileError`.
std::string read_text(const std::string& file);

}  // namespace cli
