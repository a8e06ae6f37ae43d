#pragma once

#include <tessera/io.h>

#include <filesystem>
#include <set>
#include <string>

namespace tessera {

// Passes each warning about a file to the caller once.
class Warnings {
 public:
  Warnings(const std::filesystem::path& file, const LoadOptions& options)
      : prefix_(file.string() + ": "), options_(options) {}

  void operator()(const std::string& message) {
    if (options_.on_warning && given_.insert(message).second) options_.on_warning(prefix_ + message);
  }

 private:
  std::string prefix_;
  const LoadOptions& options_;
  std::set<std::string> given_;
};

}  // namespace tessera
