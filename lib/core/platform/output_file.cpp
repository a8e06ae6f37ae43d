#include "core/platform/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <tessera/error.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

#include "core/check.h"

namespace tessera {
namespace {

namespace fs = std::filesystem;

std::string error_text(int error) { return std::generic_category().message(error); }

std::string path_of(int descriptor) { return text("/proc/self/fd/", descriptor); }

// Opens a file that has no name yet, so that nothing is left if the process is killed. Returns -1 if the system cannot.
int open_anonymous([[maybe_unused]] const fs::path& folder) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0)
    return open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
#endif
  return -1;
}

// Returns the target of a chain of symbolic links. The target need not exist yet.
fs::path follow_links(fs::path file, std::error_code& error) {
  constexpr int max_links = 40;  // This is Linux's limit. A loop of links fails in the last step.
  for (int i = 0; i < max_links && fs::is_symlink(file, error); ++i)
    file = file.parent_path() / fs::read_symlink(file, error);
  return fs::weakly_canonical(file, error);
}

}  // namespace

OutputFile::OutputFile(fs::path file) : name_(std::move(file)) {
  // Write through a symbolic link, and beside its target: renaming only works within one file system.
  std::error_code error;
  destination_ = follow_links(name_, error);
  if (error) fail(error.message());
  const fs::file_status earlier = fs::status(destination_, error);
  if (fs::exists(earlier) && !fs::is_regular_file(earlier)) fail("it is not a regular file");

  std::random_device random;
  temporary_ = destination_.parent_path() / text(".tessera-", std::hex, random(), random());
  const int descriptor = open_anonymous(destination_.parent_path());
  anonymous_ = descriptor >= 0;
  stream_ = anonymous_ ? fdopen(descriptor, "wb") : std::fopen(temporary_.c_str(), "wbxe");
  if (stream_ == nullptr && anonymous_) close(descriptor);
  if (stream_ == nullptr) fail(error_text(errno));
  if (fs::exists(earlier)) fchmod(fileno(stream_), static_cast<mode_t>(earlier.permissions()));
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
  if (error_ == 0 && std::fflush(stream_) != 0) error_ = errno;
  if (error_ == 0 && anonymous_ &&
      linkat(AT_FDCWD, path_of(fileno(stream_)).c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0)
    error_ = errno;
  if (std::fclose(std::exchange(stream_, nullptr)) != 0 && error_ == 0) error_ = errno;
  if (error_ != 0) fail(error_text(error_));
  std::error_code error;
  fs::rename(temporary_, destination_, error);
  if (error) fail(error.message());
}

void OutputFile::fail(const std::string& cause) const { throw FileError(name_, "cannot be written: " + cause); }

}  // namespace tessera
