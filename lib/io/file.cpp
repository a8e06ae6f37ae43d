#include "io/file.h"

#include <tessera/error.h>

#include <cerrno>
#include <memory>
#include <random>
#include <system_error>
#include <utility>

#include "core/check.h"

namespace tessera {
namespace {

namespace fs = std::filesystem;

std::string describe(int error) { return std::generic_category().message(error); }

struct Close {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};

}  // namespace

std::vector<std::uint8_t> read_file(const fs::path& file) {
  std::error_code error;
  const fs::file_status status = fs::status(file, error);
  if (error) throw FileError(file, "cannot be read: " + error.message());
  if (!fs::is_regular_file(status))
    throw FileError(file, fs::is_directory(status) ? "is a folder" : "is not a regular file");

  const std::unique_ptr<std::FILE, Close> stream(std::fopen(file.c_str(), "rbe"));
  if (!stream) throw FileError(file, "cannot be read: " + describe(errno));
  const std::uintmax_t size = fs::file_size(file, error);
  std::vector<std::uint8_t> bytes(error ? 0 : size);
  if (error || (size > 0 && std::fread(bytes.data(), 1, size, stream.get()) != size)) {
    throw FileError(file, "cannot be read to its end");
  }
  return bytes;
}

std::string extension_of(const fs::path& file) {
  std::string extension = file.extension().string();
  for (char& c : extension) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return extension;
}

OutputFile::OutputFile(fs::path file) : name_(std::move(file)) {
  // Write through a symbolic link, and beside its target: renaming only works within one file system.
  std::error_code error;
  destination_ = fs::weakly_canonical(name_, error);
  if (error) fail(error.message());
  const fs::file_status earlier = fs::status(destination_, error);
  if (fs::exists(earlier) && !fs::is_regular_file(earlier)) fail("it is not a regular file");

  std::random_device random;
  temporary_ = destination_.parent_path() / text(".tessera-", std::hex, random(), random());
  stream_ = std::fopen(temporary_.c_str(), "wbxe");
  if (stream_ == nullptr) fail(describe(errno));
  if (fs::exists(earlier)) fs::permissions(temporary_, earlier.permissions(), error);
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  std::error_code ignored;
  fs::remove(temporary_, ignored);
}

void OutputFile::write(const void* bytes, std::size_t count) noexcept {
  if (error_ == 0 && std::fwrite(bytes, 1, count, stream_) != count) error_ = errno;
}

void OutputFile::commit() {
  if (std::fclose(std::exchange(stream_, nullptr)) != 0 && error_ == 0) error_ = errno;
  if (error_ != 0) fail(describe(error_));
  std::error_code error;
  fs::rename(temporary_, destination_, error);
  if (error) fail(error.message());
}

void OutputFile::fail(const std::string& cause) const { throw FileError(name_, "cannot be written: " + cause); }

}  // namespace tessera
