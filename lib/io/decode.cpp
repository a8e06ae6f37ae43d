#include "io/decode.h"

#include <tessera/error.h>

#include <limits>
#include <utility>

// A private copy: stb_image's settings are global, and the caller may have its own.
#define STB_IMAGE_STATIC
#ifndef __clang_analyzer__
#define STB_IMAGE_IMPLEMENTATION
#endif
#define STBI_ONLY_PNG
#define STBI_ONLY_JPEG
#define STBI_NO_STDIO
#define STBI_FAILURE_USERMSG
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image.h>

namespace tessera {

std::shared_ptr<const Picture> encoded_picture(std::vector<std::uint8_t> bytes, const std::filesystem::path& model,
                                               const std::string& place) {
  const auto fault = [model, place](const std::string& cause) { return FileError(model, place + ": " + cause); };
  if (bytes.size() > std::numeric_limits<int>::max()) throw fault("the image is larger than 2 GiB");
  const int length = static_cast<int>(bytes.size());
  Size size;
  if (stbi_info_from_memory(bytes.data(), length, &size.width, &size.height, nullptr) == 0) {
    throw fault("the image is not a PNG or JPEG file, or its header is damaged");
  }

  auto decode = [bytes = std::move(bytes), length, size, fault] {
    Size found;
    stbi_uc* decoded = stbi_load_from_memory(bytes.data(), length, &found.width, &found.height, nullptr, 4);
    Picture::Texels texels(reinterpret_cast<Rgba8*>(decoded), stbi_image_free);
    if (!texels || found != size) {
      const char* reason = stbi_failure_reason();
      throw fault(std::string("the image cannot be decoded: ") + (reason != nullptr ? reason : "it is damaged"));
    }
    return texels;
  };
  try {
    return std::make_shared<const Picture>(size, std::move(decode));
  } catch (const ArgumentError& error) {
    throw fault(error.what());
  }
}

}  // namespace tessera
