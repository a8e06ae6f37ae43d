// The byte stream of a serialised scene. One description of a type serves both directions, so they cannot disagree.
#pragma once

#include <cstdint>
#include <vector>

#include "io/file.h"

namespace tessera::serial {

// The stream is a signature, the library's version, the payload, and a CRC-32 of all that.
class Archive {
 public:
  // Starts a stream for writing.
  Archive();
  // Opens a stream for reading. Throws `ArgumentError` if it is damaged, or comes from another version.
  explicit Archive(Bytes stream);

  [[nodiscard]] bool is_reading() const { return is_reading_; }

  // Writes or reads `size` bytes.
  void transfer_bytes(void* data, std::size_t size);

  // Writes `count`, or reads it. Returns the count in the stream. Each of its elements must take at least one byte.
  std::size_t transfer_count(std::size_t count);

  // Ends a stream that was written, and returns it.
  std::vector<std::uint8_t> finish() &&;

  // Throws the error for a damaged stream unless `condition` holds.
  static void expect(bool condition);

 private:
  bool is_reading_;
  Bytes unread_;
  std::vector<std::uint8_t> written_;
};

}  // namespace tessera::serial
