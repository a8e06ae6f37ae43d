// Image format detection, and texture images that are decoded on demand.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "io/file.h"
#include "scene/source_image.h"

namespace tessera {

// True if the bytes start with the signature of a format that `make_lazy_image` can decode.
bool is_supported_image(Bytes bytes);
bool is_webp_without_decoder(Bytes bytes);

// Returns the name of the image format if the format is recognized but not supported, and otherwise null.
const char* unsupported_format(Bytes bytes);

// Returns an image that keeps the encoded bytes, and decodes them when it is read. Only the header is checked here.
// Errors, whether thrown now or during decoding, are `FileError`s that name `model` and the `location` in it.
std::shared_ptr<const SourceImage> make_lazy_image(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                                   const std::string& location);

// Returns an image that combines two images texel by texel, at the size of the larger one. One input may be null, and
// is then treated as white.
std::shared_ptr<const SourceImage> combine_images(std::shared_ptr<const SourceImage> first,
                                                  std::shared_ptr<const SourceImage> second,
                                                  std::function<Rgba8(Rgba8, Rgba8)> combine);

}  // namespace tessera
