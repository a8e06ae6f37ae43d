// One writer per image format.
#pragma once

#include <tessera/image.h>

#include <array>
#include <functional>
#include <memory>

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
void write_webp(ImageView<const Rgba8> image, ByteSink& file);
void write_radiance(ImageView<const RgbaFloat> image, ByteSink& file);

inline std::uint8_t multiply_unorm8(int a, int b) { return static_cast<std::uint8_t>((a * b + 127) / 255); }

// For formats without alpha. It composites the encoded values, as a browser does.
inline Rgb8 over_white(Rgba8 pixel) {
  const auto over = [&](int value) { return static_cast<std::uint8_t>(255 - multiply_unorm8(255 - value, pixel.a)); };
  return {over(pixel.r), over(pixel.g), over(pixel.b)};
}

// Compresses the frames of an animation into a sink, which must outlive it.
class AnimationEncoder {
 public:
  virtual ~AnimationEncoder() = default;

  // The frame is shown from the end of the one before it until `end_seconds`.
  virtual void add(ImageView<const Rgba8> frame, double end_seconds) = 0;
  virtual void finish() = 0;
};

std::unique_ptr<AnimationEncoder> make_webp_encoder(Size size, ByteSink& file);
std::unique_ptr<AnimationEncoder> make_gif_encoder(Size size, ByteSink& file);

}  // namespace tessera
