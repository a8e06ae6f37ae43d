// Reads little-endian fields and ranges of a file, with their bounds checked.
#pragma once

#include <tessera/error.h>

#include <cstring>

#include "io/file.h"

namespace tessera {

class Fields {
 public:
  explicit Fields(Bytes bytes) : bytes_(bytes) {}

  [[nodiscard]] Bytes range(std::uint64_t offset, std::uint64_t length) const {
    if (offset > bytes_.size() || length > bytes_.size() - offset) throw Error("it is damaged, or cut short");
    return bytes_.subspan(offset, length);
  }

  template <class T = std::uint32_t>
  [[nodiscard]] T at(std::uint64_t offset) const {
    T value{};
    std::memcpy(&value, range(offset, sizeof(T)).data(), sizeof(T));
    return value;
  }

 private:
  Bytes bytes_;
};

}  // namespace tessera
