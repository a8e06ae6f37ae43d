// The URIs of glTF buffers and images.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/gltf/json.h"

namespace tessera::gltf {

// True if `uri` is a data URI, which embeds its bytes.
bool is_data_uri(const Value& uri);

// Returns the bytes of a base64 data URI.
std::vector<std::uint8_t> decode_data_uri(const Value& uri);

// Returns the file names that `uri` may mean: the percent-decoded name, and then the raw name, since some exporters do
// not encode URIs.
std::vector<std::string> file_names_of(const Value& uri);

}  // namespace tessera::gltf
