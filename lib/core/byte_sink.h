#pragma once

#include <cstddef>
#include <string>

namespace tessera {

// The destination of an encoder: a file, or memory.
class ByteSink {
 public:
  // A failure is reported later, so that C libraries can call this.
  virtual void write(const void* bytes, std::size_t count) noexcept = 0;

  // Throws an error that names the destination.
  [[noreturn]] virtual void fail(const std::string& cause) const = 0;

 protected:
  ~ByteSink() = default;
};

}  // namespace tessera
