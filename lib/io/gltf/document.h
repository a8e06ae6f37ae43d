// The container level of a glTF or GLB file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "io/file.h"
#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// The JSON of a glTF or GLB file, and the buffers that the JSON refers to.
class Document {
 public:
  Document(std::vector<std::uint8_t> bytes, Loader& owner);

  // Returns a member of the top-level object.
  Value operator[](const char* key) const { return json_.root()[key]; }

  // Returns the bytes of a buffer view. `reference` is an index into "bufferViews". The buffer is read, and the view
  // decompressed, on first use.
  Bytes view_bytes(const Value& reference);

  // Counts nodes, joints, morph targets or animations against the limit on bytes. Each takes hundreds of bytes of
  // memory, but only two or three in the JSON.
  void count_objects(std::size_t count) const;

  Loader& loader;

 private:
  struct Chunks {
    Bytes json;
    std::optional<Bytes> binary;
  };

  static Chunks split(const std::filesystem::path& file, Bytes bytes);
  Bytes buffer_bytes(std::size_t index);
  Bytes range_of(const Value& view);

  std::vector<std::uint8_t> bytes_;
  Chunks chunks_;
  Json json_;
  std::vector<std::optional<std::vector<std::uint8_t>>> buffers_;
  std::map<std::size_t, std::vector<std::uint8_t>> decompressed_;
};

}  // namespace tessera::gltf
