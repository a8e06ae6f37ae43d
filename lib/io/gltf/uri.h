#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "io/gltf/json.h"

namespace tessera::gltf {

// Whether `uri` holds its bytes itself.
bool is_embedded(const Value& uri);

// The bytes of a data URI.
std::vector<std::uint8_t> decode_embedded(const Value& uri);

// The bytes of the file that `uri` names, relative to `model`. Throws a `FileError` about that file.
std::vector<std::uint8_t> read_linked(const Value& uri, const std::filesystem::path& model);

}  // namespace tessera::gltf
