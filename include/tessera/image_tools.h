// Image utilities: comparison, contact sheets, false-colour previews of AOVs, and quantization to 16 bits.
#pragma once

#include <tessera/export.h>
#include <tessera/image.h>

#include <cstddef>
#include <cstdint>
#include <span>

namespace tessera {

struct Comparison {
  /// Peak signal-to-noise ratio in dB; infinite for equal images. Above about 40, the difference is invisible. It is
  /// computed over red, green and blue; if either image has any transparency, over premultiplied RGB and alpha.
  double psnr = 0;
  /// The fraction of pixels, from 0 to 1, in which a channel differs by more than the tolerance.
  double differing_share = 0;
  /// A heat map of the differing pixels, from red (small) to yellow (large), over the first image in dim grey.
  Image<Rgba8> difference;
};

/// `tolerance` is in 8-bit steps, from 0 to 255. Throws `ArgumentError` if the sizes differ or are zero.
[[nodiscard]] TESSERA_API Comparison compare(ImageView<const Rgba8> first, ImageView<const Rgba8> second,
                                             int tolerance = 0);

/// Returns a contact sheet: images of one size, in rows of `columns`. With 0, the grid is as square as it can be. Cells
/// that are left over have the colour of the first pixel. Throws `ArgumentError` if there is no image, or sizes differ.
[[nodiscard]] TESSERA_API Image<Rgba8> make_sheet(std::span<const Image<Rgba8>> images, int columns = 0);

// False-colour previews of AOVs. Pixels with the value zero are black. Ranges are normalized for each image.

/// Yellow is near, and violet far.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_depth(ImageView<const float> depth);
/// Each id has its own colour, which is the same in every image.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_ids(ImageView<const std::uint32_t> ids);
/// Maps x, y and z to red, green and blue.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_normals(ImageView<const Xyz> normals);
[[nodiscard]] TESSERA_API Image<Rgba8> preview_positions(ImageView<const XyzDouble> positions);
/// Maps a motion vector's direction to hue, and its length to brightness.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_motion(ImageView<const Xy> motion);
/// Maps the fractional parts of u and v to red and green.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_uv(ImageView<const Xy> uv);
/// Encodes linear colour as sRGB, without tone mapping.
[[nodiscard]] TESSERA_API Image<Rgba8> preview_color(ImageView<const RgbaFloat> color);

/// An AOV quantized for a 16-bit PNG file.
struct Quantized {
  Image<std::uint16_t> values;
  std::size_t lost = 0;  ///< The number of values outside 1 to 65535. They are stored as 0, like the background.
};

/// Multiplies depth by `scale`, which is above 0, and rounds. 1000 gives millimetres for a scene in metres.
[[nodiscard]] TESSERA_API Quantized to_16_bits(ImageView<const float> depth, double scale = 1000);
[[nodiscard]] TESSERA_API Quantized to_16_bits(ImageView<const std::uint32_t> ids);

}  // namespace tessera
