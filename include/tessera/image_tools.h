// What to do with finished pictures: compare them, look at data, and fit data into 16 bits.
#pragma once

#include <tessera/export.h>
#include <tessera/image.h>

#include <cstddef>
#include <cstdint>

namespace tessera {

struct Comparison {
  /// In dB; infinite for equal pictures. Above about 40, an eye sees no difference. It counts red, green and blue; and
  /// if either picture has any transparency, those multiplied by alpha, and alpha itself.
  double psnr = 0;
  /// Of the pixels, from 0 to 1: those in which a channel differs by more than the tolerance.
  double differing_share = 0;
  Image<Rgba8> difference;  ///< Those pixels from red to yellow by how much, over the first picture in dim grey.
};

/// `tolerance` counts steps of a channel, from 0 to 255. Throws `ArgumentError` if the sizes differ or are zero.
[[nodiscard]] TESSERA_API Comparison compare(ImageView<const Rgba8> first, ImageView<const Rgba8> second,
                                             int tolerance = 0);

// A data output for a person to look at, black where it is zero. Ranges are fitted to each picture.

/// Yellow is near, and violet far.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_depth(ImageView<const float> depth);
/// Each has its own colour, in any picture.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_ids(ImageView<const std::uint32_t> ids);
/// x, y and z as red, green and blue.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_normals(ImageView<const Xyz> normals);
[[nodiscard]] TESSERA_API Image<Rgba8> preview_positions(ImageView<const XyzDouble> positions);
/// Direction as hue, and length as brightness.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_motion(ImageView<const Xy> motion);
/// Their fractions as red and green.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_uv(ImageView<const Xy> uv);
/// As sRGB, with no tone mapping.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_color(ImageView<const RgbaFloat> color);

/// Data as a 16-bit PNG file can hold them.
struct Quantized {
  Image<std::uint16_t> values;
  std::size_t lost = 0;  ///< Values that did not fit, from 1 to 65535, and became 0 like the background.
};

/// Depth times `scale`, which is above 0, and rounded: 1000 gives millimetres in a scene of metres.
[[nodiscard]] TESSERA_API Quantized to_16_bits(ImageView<const float> depth, double scale = 1000);
[[nodiscard]] TESSERA_API Quantized to_16_bits(ImageView<const std::uint32_t> ids);

}  // namespace tessera
