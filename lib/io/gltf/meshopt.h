#pragma once

#include <cstdint>
#include <vector>

#include "io/gltf/json.h"
#include "io/loader.h"

namespace tessera::gltf {

// A buffer view's bytes, from those that its EXT_meshopt_compression names.
std::vector<std::uint8_t> decode_meshopt(const Value& extension, Bytes compressed, Loader& loader);

}  // namespace tessera::gltf
