// Support for EXT_meshopt_compression.
#pragma once

#include <cstdint>
#include <vector>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// Decompresses a buffer view. `extension` is the view's EXT_meshopt_compression object.
std::vector<std::uint8_t> decode_meshopt(const Value& extension, Bytes compressed, Loader& loader);

}  // namespace tessera::gltf
