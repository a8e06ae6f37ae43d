#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "io/file.h"
#include "io/gltf/json.h"

namespace tessera::gltf {

// A glTF or GLB file's JSON, and the bytes that it refers to.
class Document {
 public:
  Document(const std::filesystem::path& file, std::vector<std::uint8_t> bytes);

  [[nodiscard]] const std::filesystem::path& file() const { return json_.file(); }

  // A member of the top level.
  Value operator[](const char* key) const { return json_.root()[key]; }

  // The bytes of an element of "bufferViews". Its buffer is read when first needed.
  Bytes view_bytes(const Value& view);

 private:
  struct Chunks {
    Bytes json;
    std::optional<Bytes> binary;
  };

  static Chunks split(const std::filesystem::path& file, Bytes bytes);
  Bytes buffer_bytes(std::size_t index);

  std::vector<std::uint8_t> bytes_;
  Chunks chunks_;
  Json json_;
  std::vector<std::optional<std::vector<std::uint8_t>>> buffers_;
};

}  // namespace tessera::gltf
