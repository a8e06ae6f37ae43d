#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "io/gltf/json.h"

namespace tessera::gltf {

// Whether `uri` holds its bytes itself.
bool is_data_uri(const Value& uri);

// The bytes of a data URI.
std::vector<std::uint8_t> decode_data_uri(const Value& uri);

// The names of the file that `uri` may stand for: without its escapes, and as it is, since some exporters escape
// nothing.
std::vector<std::string> file_names_of(const Value& uri);

}  // namespace tessera::gltf
