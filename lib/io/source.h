#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "core/platform/input_file.h"
#include "io/file.h"

namespace tessera {

// The input of a reader: a file, or bytes in memory. Any thread may read any part. The functions throw `FileError`.
class Source {
 public:
  explicit Source(const std::filesystem::path& file) : file_(file), size_(file_->size()) {}
  explicit Source(Bytes bytes) : memory_(bytes), size_(bytes.size()) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }

  // The range must lie within the input.
  void read(std::uint64_t offset, std::size_t count, void* to) const;

  // Returns the bytes from `offset` to the end, but no more than `max_count`.
  [[nodiscard]] std::vector<std::uint8_t> bytes(std::uint64_t offset = 0,
                                                std::uint64_t max_count = ~std::uint64_t{0}) const;

 private:
  std::optional<InputFile> file_;
  Bytes memory_;
  std::uint64_t size_ = 0;
};

}  // namespace tessera
