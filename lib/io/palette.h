// Colour quantization, for formats with a palette.
#pragma once

#include <tessera/image.h>

#include <cstdint>
#include <vector>

namespace tessera {

struct PalettedImage {
  std::vector<Rgb8> palette;
  Image<std::uint8_t> indices;
};

// Chooses up to `colors` colours, from 2 to 256. The top left pixel's colour stays exact, since it is usually the
// background. There is no dithering, which would flicker in an animation.
PalettedImage quantize_colors(const Image<Rgb8>& image, std::size_t colors);

}  // namespace tessera
