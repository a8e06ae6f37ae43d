#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace tessera {

/// The base of every exception that Tessera throws. `what()` is a message for a person.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A value out of its range, or a stale handle. The call that throws it has changed nothing.
class ArgumentError : public Error {
 public:
  using Error::Error;
};

/// What a frame gives that was cancelled before it was done.
class Cancelled : public Error {
 public:
  Cancelled() : Error("the frame was cancelled") {}
};

/// A file that cannot be read or written. The message names the file, the place in it and the cause.
class FileError : public Error {
 public:
  FileError(const std::filesystem::path& file, const std::string& cause) : Error(file.string() + ": " + cause) {}
};

}  // namespace tessera
