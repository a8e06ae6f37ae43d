#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/file.h"
#include "scene/source_image.h"

namespace tessera {

// Whether it starts as a format that `encoded_picture` reads.
bool is_picture(Bytes bytes);
bool needs_absent_webp(Bytes bytes);

// The name of a format of images that is known but cannot be read, or null.
const char* unsupported_format(Bytes bytes);

// A picture that keeps the bytes of its file, and decodes them when it is read. Only the header is checked
// here. Errors, now or then, are `FileError`s that name `model` and the `place` in it.
std::shared_ptr<const SourceImage> encoded_picture(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                                   const std::string& place);

// A picture made texel by texel from two others, at the size of the larger. One of them may be null, and then is white.
std::shared_ptr<const SourceImage> combined_picture(std::shared_ptr<const SourceImage> first,
                                                    std::shared_ptr<const SourceImage> second,
                                                    std::function<Rgba8(Rgba8, Rgba8)> combine);

}  // namespace tessera
