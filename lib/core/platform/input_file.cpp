#include "core/platform/input_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <tessera/error.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

namespace tessera {

// The file's type is checked before it is opened, because opening can disturb a device. It is checked again afterwards,
// in case the file has been replaced.
InputFile::InputFile(std::filesystem::path file) : file_(std::move(file)) {
  struct stat status {};
  const auto check = [&](bool succeeded) {
    const int error = errno;
    if (succeeded && S_ISREG(status.st_mode)) return;
    if (descriptor_ >= 0) close(descriptor_);
    if (!succeeded) throw FileError(file_, "cannot be read: " + std::generic_category().message(error));
    throw FileError(file_, S_ISDIR(status.st_mode) ? "is a folder" : "is not a regular file");
  };
  check(stat(file_.c_str(), &status) == 0);
  descriptor_ = open(file_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  check(descriptor_ >= 0 && fstat(descriptor_, &status) == 0);
  size_ = status.st_size;
}

InputFile::~InputFile() { close(descriptor_); }

void InputFile::read(std::uint64_t offset, std::size_t count, void* to) const {
  auto* bytes = static_cast<std::uint8_t*>(to);
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = pread(descriptor_, bytes + done, count - done, static_cast<off_t>(offset + done));
    if (got == 0 || (got < 0 && errno != EINTR)) throw FileError(file_, "cannot be read to its end");
    done += std::max<ssize_t>(got, 0);
  }
}

}  // namespace tessera
