// One writer per image format.
#pragma once

#include <tessera/image.h>

#include <array>
#include <functional>

#include "core/byte_sink.h"
#include "io/file.h"

namespace tessera {

// A type-erased view of an image: rows of interleaved channels of one numeric type.
struct RawImage {
  enum Type { uint8, uint16, uint32, float32, float64 };
  static constexpr std::array<std::size_t, 5> bytes_of{1, 2, 4, 4, 8};

  template <class Pixel>
  RawImage(ImageView<const Pixel> image, Type kind)
      : type(kind),
        channels(static_cast<int>(sizeof(Pixel) / bytes_of[kind])),
        size(image.size()),
        row([image](int y) { return image.row(y); }) {}

  [[nodiscard]] std::size_t row_bytes() const { return bytes_of[type] * channels * size.width; }

  Type type;
  int channels;
  Size size;
  std::function<const void*(int y)> row;
};

void write_png(const RawImage& image, ByteSink& file);  // 8-bit RGB or RGBA, or 8-bit or 16-bit greyscale
void write_exr(const RawImage& image, ByteSink& file);  // 32-bit channels only
void write_npy(const RawImage& image, ByteSink& file);

void write_jpeg(ImageView<const Rgba8> image, ByteSink& file);
void write_radiance(ImageView<const RgbaFloat> image, ByteSink& file);

}  // namespace tessera
