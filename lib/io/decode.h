#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/file.h"
#include "scene/source_image.h"

namespace tessera {

// Whether it starts as a format that `make_lazy_image` reads.
bool is_supported_image(Bytes bytes);
bool is_webp_without_decoder(Bytes bytes);

// The name of a format of images that is known but cannot be read, or null.
const char* unsupported_format(Bytes bytes);

// A picture that keeps the bytes of its file, and decodes them when it is read. Only the header is checked
// here. Errors, now or then, are `FileError`s that name `model` and the `location` in it.
std::shared_ptr<const SourceImage> make_lazy_image(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                                   const std::string& location);

// A picture made texel by texel from two others, at the size of the larger. One of them may be null, and then is white.
std::shared_ptr<const SourceImage> combine_images(std::shared_ptr<const SourceImage> first,
                                                  std::shared_ptr<const SourceImage> second,
                                                  std::function<Rgba8(Rgba8, Rgba8)> combine);

}  // namespace tessera
