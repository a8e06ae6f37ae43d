#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

#include "io/file.h"

namespace tessera {

// The bytes of a regular file, or some in memory, which any thread may read any part of. A file is not mapped, since
// mapped pages would count as memory in use. Its functions throw `FileError`.
class Source {
 public:
  explicit Source(std::filesystem::path file);
  explicit Source(Bytes bytes) : memory_(bytes), size_(bytes.size()) {}
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  ~Source();

  [[nodiscard]] std::uint64_t size() const { return size_; }

  // The range lies within the bytes.
  void read(std::uint64_t offset, std::size_t count, void* to) const;

  // As many as there are, up to `most`.
  [[nodiscard]] std::vector<std::uint8_t> bytes(std::uint64_t offset = 0, std::uint64_t most = ~std::uint64_t{0}) const;

 private:
  std::filesystem::path file_;
  int descriptor_ = -1;
  Bytes memory_;
  std::uint64_t size_ = 0;
};

}  // namespace tessera
