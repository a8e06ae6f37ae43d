#pragma once

#include <tessera/scene.h>

#include <cstdint>
#include <filesystem>
#include <vector>

#include "io/warnings.h"

namespace tessera::gltf {

// `bytes` are those of `file`, a glTF or GLB file. Its images are not decoded yet.
Scene read(const std::filesystem::path& file, std::vector<std::uint8_t> bytes, Warnings& warn);

}  // namespace tessera::gltf
