// Reads and writes the command's text files: camera paths, label maps, annotations and reports.
#pragma once

#include <string>

namespace cli {

// Reads a UTF-8 or UTF-16 file, and returns UTF-8 in which every line end contains \n. Throws `FileError`.
std::string read_text(const std::string& file);

// Writes the text and a line end. After a `FileError`, an existing file of that name is unchanged.
void write_text(const std::string& text, const std::string& file);

}  // namespace cli
