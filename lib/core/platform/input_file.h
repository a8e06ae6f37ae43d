#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>

namespace tessera {

// An open regular file, of which any thread may read any part. The file is not mapped, because mapped pages count as
// memory in use. The functions throw `FileError`.
class InputFile {
 public:
  explicit InputFile(std::filesystem::path file);
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile();

  [[nodiscard]] std::uint64_t size() const { return size_; }

  // The range must lie within the file.
  void read(std::uint64_t offset, std::size_t count, void* to) const;

 private:
  std::filesystem::path file_;
  int descriptor_ = -1;
  std::uint64_t size_ = 0;
};

}  // namespace tessera
