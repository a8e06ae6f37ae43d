// The exceptions that Tessera throws.
#pragma once

#include <tessera/export.h>

#include <filesystem>
#include <stdexcept>
#include <string>

namespace tessera {

/// The base class of Tessera's exceptions. `what()` is a human-readable message.
class TESSERA_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An argument is out of range, or a handle is stale. The call that throws this error has changed nothing.
class TESSERA_API ArgumentError : public Error {
 public:
  using Error::Error;
};

/// A frame or a load was cancelled before it finished, by `FutureFrame::cancel` or through a `stop_token`.
class TESSERA_API Cancelled : public Error {
 public:
  Cancelled() : Error("the frame was cancelled") {}
  explicit Cancelled(const std::string& message) : Error(message) {}
};

/// The `deadline` of a frame or a load passed before it finished.
class TESSERA_API TimedOut : public Error {
 public:
  using Error::Error;
};

/// Memory ran out for a frame, a mesh, a texture, an animation pose or an environment. A `Renderer` then frees its
/// working memory and stays usable; its next frame has no history. An `Image` throws `std::bad_alloc` instead, like a
/// standard container.
class TESSERA_API OutOfMemory : public Error {
 public:
  OutOfMemory() : Error("there is not enough memory") {}
};

/// A file cannot be read or written. The message gives the file, the location in the file and the cause.
class TESSERA_API FileError : public Error {
 public:
  FileError(const std::filesystem::path& file, const std::string& cause) : Error(file.string() + ": " + cause) {}
};

}  // namespace tessera
