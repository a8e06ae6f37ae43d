// Image format detection, and texture images that are decoded on demand.
#pragma once

#include <array>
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

// Returns the name of the library that the format needs if this build lacks it, and otherwise null.
const char* missing_image_library(Bytes bytes);

// Returns the name of the image format if the format is recognized but not supported, and otherwise null.
const char* unsupported_format(Bytes bytes);

// Reads the size from an image's header. Throws an `Error` that gives only the cause.
Size image_size(Bytes bytes);

// Returns an image that keeps the encoded bytes, and decodes them when it is read. `size` is their `image_size`. An
// error in decoding is a `FileError` for `file`, with `preface` before the cause.
std::shared_ptr<const SourceImage> make_lazy_image(std::vector<std::uint8_t> bytes, Size size,
                                                   const std::filesystem::path& file, const std::string& preface);

constexpr Rgba8 white_texel{255, 255, 255, 255};

// Returns an image that combines two images texel by texel, at the size of the larger one. One input may be null or
// damaged, and its texels are then those of `stand_ins`.
std::shared_ptr<const SourceImage> combine_images(std::shared_ptr<const SourceImage> first,
                                                  std::shared_ptr<const SourceImage> second,
                                                  std::function<Rgba8(Rgba8, Rgba8)> combine,
                                                  std::array<Rgba8, 2> stand_ins = {white_texel, white_texel});

}  // namespace tessera
