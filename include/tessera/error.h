#pragma once

#include <tessera/export.h>

#include <filesystem>
#include <stdexcept>
#include <string>

namespace tessera {

/// The base of Tessera's exceptions. `what()` is a message for a person.
class TESSERA_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A value out of its range, or a stale handle. The call that throws it has changed nothing.
class TESSERA_API ArgumentError : public Error {
 public:
  using Error::Error;
};

/// What a frame gives that was cancelled before it was done.
class TESSERA_API Cancelled : public Error {
 public:
  Cancelled() : Error("the frame was cancelled") {}
};

/// There is no memory for a frame, a mesh, a texture, a pose or an environment. A `Renderer` then frees what it holds,
/// and stays usable: its next frame is a first one. An `Image` throws `std::bad_alloc`, as a container does.
class TESSERA_API OutOfMemory : public Error {
 public:
  OutOfMemory() : Error("there is not enough memory") {}
};

/// A file that cannot be read or written. The message names the file, the place in it and the cause.
class TESSERA_API FileError : public Error {
 public:
  FileError(const std::filesystem::path& file, const std::string& cause) : Error(file.string() + ": " + cause) {}
};

}  // namespace tessera
