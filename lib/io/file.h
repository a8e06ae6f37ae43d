#pragma once

#include <cstdint>
#include <cstdio>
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

// What a clone holds in place of a large file, until that is fetched.
inline bool is_lfs_pointer(Bytes bytes) { return as_text(bytes).starts_with("version https://git-lfs"); }
constexpr const char* lfs_advice = "this is a Git LFS pointer, not the file itself; fetch it with `git lfs pull`";

// With A to Z made small, whatever the locale.
std::string lower_case(std::string text);

// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& file);

// A file that appears whole or not at all: it is written under no name or another, and gets its own from `commit`.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path file);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // A failure is reported by `commit`, so that C libraries can call this.
  void write(const void* bytes, std::size_t count) noexcept;
  void commit();

  [[noreturn]] void fail(const std::string& cause) const;

 private:
  std::filesystem::path name_, destination_, temporary_;
  std::FILE* stream_ = nullptr;
  bool nameless_ = false;
  int error_ = 0;
};

}  // namespace tessera
