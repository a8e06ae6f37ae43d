// Decodes PNG, TGA and BMP images with stb_image.
#include <libdeflate.h>
#include <tessera/error.h>

#include <limits>

#include "io/codecs.h"

// Compile a private copy of stb_image: its settings are global, and the application may use its own copy.
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#define STBI_ONLY_TGA
#define STBI_ONLY_BMP
#define STBI_NO_STDIO
#define STBI_FAILURE_USERMSG
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image.h>

namespace tessera {
namespace {

// Verifies the CRCs of a PNG file's data chunks. stb_image ignores them, and would decode damaged data as noise.
void check_png_checksums(Bytes bytes) {
  const auto number = [&](std::size_t at) {
    return std::size_t{bytes[at]} << 24 | bytes[at + 1] << 16 | bytes[at + 2] << 8 | bytes[at + 3];
  };
  for (std::size_t at = 8; at + 12 <= bytes.size(); at += 12 + number(at)) {
    const std::size_t length = number(at);
    const std::string_view type = as_text(bytes.subspan(at + 4, 4));
    if (type == "IEND") return;
    if (length > bytes.size() - at - 12) throw Error("it is cut short");
    if (type == "IDAT" && libdeflate_crc32(0, &bytes[at + 4], length + 4) != number(at + 8 + length))
      throw Error("its data does not match its checksum");
  }
}

Size stb_size(Bytes bytes) {
  if (bytes.size() > std::numeric_limits<int>::max()) throw Error("it is larger than 2 GiB");
  Size size;
  if (stbi_info_from_memory(bytes.data(), static_cast<int>(bytes.size()), &size.width, &size.height, nullptr) == 0) {
    throw Error("its header is damaged, or its size is too large");
  }
  // No supported format compresses better than this. The check is needed because stb_image invents the texels that a
  // truncated file lacks.
  const std::int64_t max_texels_per_byte = as_text(bytes).starts_with("\x89PNG") ? 8300 : 128;
  // A top-down BMP has a negative height.
  size.height = std::max(size.height, -std::max(size.height, -std::numeric_limits<int>::max()));
  if (std::int64_t{size.width} * size.height > max_texels_per_byte * std::ssize(bytes)) throw Error("it is cut short");
  return size;
}

SourceImage::Texels decode_stb(Bytes bytes) {
  if (as_text(bytes).starts_with("\x89PNG")) check_png_checksums(bytes);
  Size size;
  stbi_uc* decoded =
      stbi_load_from_memory(bytes.data(), static_cast<int>(bytes.size()), &size.width, &size.height, nullptr, 4);
  if (decoded == nullptr) throw Error(stbi_failure_reason() != nullptr ? stbi_failure_reason() : "it is damaged");
  return {reinterpret_cast<Rgba8*>(decoded), stbi_image_free};
}

}  // namespace

const Decoder stb_decoder{stb_size, decode_stb};

}  // namespace tessera
