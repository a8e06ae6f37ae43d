// Small helpers for the bytes and the names of files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace tessera {

using Bytes = std::span<const std::uint8_t>;

inline std::string_view as_text(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }

inline Bytes as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

// A git clone holds a Git LFS pointer in place of each large file that has not been fetched.
inline bool is_lfs_pointer(Bytes bytes) { return as_text(bytes).starts_with("version https://git-lfs"); }
constexpr const char* lfs_advice = "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`";

// Converts the ASCII letters to lower case, whatever the locale.
std::string lower_case(std::string text);

// Returns a file's extension in lower case, with its dot.
std::string extension_of(const std::filesystem::path& file);

}  // namespace tessera
