// Reads text files, and normalizes their encoding and line ends.
#include "text_file.h"

#include <unistd.h>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include "failure.h"

#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace cli {
namespace {

// A camera path of `max_frames` poses fits, with every digit of its doubles.
constexpr std::size_t max_text_bytes = 256 << 20;

// The file may be a pipe, whose size is not known beforehand.
std::string read_bytes(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw tessera::FileError(file, "cannot be read: " + std::generic_category().message(errno));
  if (std::filesystem::is_directory(file)) throw tessera::FileError(file, "is a folder");
  std::string bytes;
  for (std::array<char, 1 << 16> block{}; stream.read(block.data(), block.size()).gcount() > 0;) {
    if (bytes.size() + stream.gcount() > max_text_bytes)
      throw tessera::FileError(file, "it has more bytes than the limit of " + std::to_string(max_text_bytes));
    bytes.append(block.data(), stream.gcount());
  }
  if (stream.bad()) throw tessera::FileError(file, "cannot be read to its end");
  return bytes;
}

// `bytes` must start with a byte-order mark.
std::string from_utf16(const std::string& bytes) {
  const int high = bytes[0] == '\xff' ? 1 : 0;
  std::u16string units;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2)
    units += static_cast<char16_t>(static_cast<unsigned char>(bytes[i + high]) << 8 |
                                   static_cast<unsigned char>(bytes[i + 1 - high]));
  const std::u8string text = std::filesystem::path(units).u8string();
  return {text.begin(), text.end()};
}

}  // namespace

std::string read_text(const std::string& file) {
  std::string text = read_bytes(file);
  try {
    if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) text = from_utf16(text);
  } catch (const std::filesystem::filesystem_error&) {
    throw tessera::FileError(file, "its UTF-16 is damaged");
  }
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  return text;
}

void write_text(const std::string& text, const std::string& file) {
  const InterruptGuard writing;
  std::error_code error, ignored;
  const std::filesystem::path target = std::filesystem::weakly_canonical(file, error),
                              temporary = target.string() + ".tessera-" + std::to_string(getpid());
  if (!error) {
    std::ofstream stream(temporary, std::ios::binary);
    (stream << text << '\n').flush();
    if (!stream) error.assign(errno != 0 ? errno : EIO, std::generic_category());
  }
  if (!error) std::filesystem::rename(temporary, target, error);
  if (!error) return;
  std::filesystem::remove(temporary, ignored);
  throw tessera::FileError(file, "cannot be written: " + error.message());
}

}  // namespace cli
