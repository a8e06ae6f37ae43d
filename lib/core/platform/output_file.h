#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

#include "core/byte_sink.h"

namespace tessera {

// A file that is written atomically. The bytes go to a temporary file, and `commit` gives that file the final name.
class OutputFile final : public ByteSink {
 public:
  explicit OutputFile(std::filesystem::path file);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  // A failure is reported by `commit`.
  void write(const void* bytes, std::size_t count) noexcept override;
  void commit();

  [[noreturn]] void fail(const std::string& cause) const override;

 private:
  std::filesystem::path name_, destination_, temporary_;
  std::FILE* stream_ = nullptr;
  bool anonymous_ = false;
  int error_ = 0;
};

}  // namespace tessera
