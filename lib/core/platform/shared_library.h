#pragma once

#include <string>

namespace tessera {

// A shared library that is loaded at run time, and stays loaded until the process ends.
class SharedLibrary {
 public:
  // A name without a slash is searched for as the system's loader does.
  explicit SharedLibrary(const std::string& name);

  [[nodiscard]] bool is_loaded() const { return handle_ != nullptr; }
  [[nodiscard]] const std::string& failure() const { return failure_; }  // The loader's message.

  // Returns null if the library lacks the symbol.
  [[nodiscard]] void* find(const char* symbol) const;

 private:
  void* handle_;
  std::string failure_;
};

}  // namespace tessera
