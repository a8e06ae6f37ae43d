#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "scene/picture.h"

namespace tessera {

// A picture that keeps the bytes of a PNG or JPEG file, and decodes them when it is read. Only the header is checked
// here. Errors, now or then, are `FileError`s that name `model` and the `place` in it.
std::shared_ptr<const Picture> encoded_picture(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                               const std::string& place);

}  // namespace tessera
