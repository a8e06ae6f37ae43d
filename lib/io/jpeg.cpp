#include <cstdint>
#include <vector>

#include "io/writers.h"

// A private copy, as with stb_image.
#define STB_IMAGE_WRITE_STATIC
#ifndef __clang_analyzer__
#define STB_IMAGE_WRITE_IMPLEMENTATION
#endif
#define STBI_WRITE_NO_STDIO
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_image_write.h>

namespace tessera {

void write_jpeg(ImageView<const Rgba8> image, OutputFile& file) {
  constexpr int quality = 92;      // above 90 the writer keeps colour at full resolution, which edges need
  constexpr int max_side = 16384;  // the writer counts bytes in an int
  const auto [width, height] = image.size();
  if (width > max_side || height > max_side) file.fail("a JPEG can have at most 16384 pixels on a side");

  std::vector<std::uint8_t> rgb;
  rgb.reserve(std::size_t{3} * width * height);
  for (int y = 0; y < height; ++y) {
    for (const Rgba8 pixel : std::span(image.row(y), width)) {
      for (const int value : {pixel.r, pixel.g, pixel.b}) rgb.push_back(255 - ((255 - value) * pixel.a + 127) / 255);
    }
  }
  const auto write = [](void* to, void* bytes, int count) { static_cast<OutputFile*>(to)->write(bytes, count); };
  if (stbi_write_jpg_to_func(write, &file, width, height, 3, rgb.data(), quality) == 0)
    file.fail("JPEG encoding failed");
}

}  // namespace tessera
