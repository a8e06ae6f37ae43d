#include "io/file.h"

#include <tessera/error.h>

#include <cerrno>

#include <random>
#include <system_error>
#include <utility>

#include "core/check.h"

namespace tessera {
namespace {

namespace fs = std::filesystem;

std::string describe(int error) { return std::generic_category().message(error); }

}  // namespace

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

std::string extension_of(const fs::path& file) { return lower_case(file.extension().string()); }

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
