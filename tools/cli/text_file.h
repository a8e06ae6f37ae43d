// Reads the command's text inputs: camera paths and label maps.
#pragma once

#include <string>

namespace cli {

// Reads a UTF-8 or UTF-16 file, and returns UTF-8 in which every line end contains \n. Throws `FileError`.
std::string read_text(const std::string& file);

}  // namespace cli
