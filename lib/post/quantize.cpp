// Converts depth and ids to 16-bit images, and counts the values that do not fit.
#include <tessera/image_tools.h>

#include <cmath>
#include <limits>

#include "core/check.h"
#include "core/images.h"

namespace tessera {
namespace {

template <class Pixel>
Quantized quantize(ImageView<const Pixel> image, double scale) {
  Quantized result;
  result.values = converted(image, [&](Pixel value) {
    const double steps = std::round(value * scale);
    const bool fits = steps >= 1 && steps <= std::numeric_limits<std::uint16_t>::max();
    result.lost += !fits && value != 0 ? 1 : 0;
    return static_cast<std::uint16_t>(fits ? steps : 0);
  });
  return result;
}

}  // namespace

Quantized to_16_bits(ImageView<const float> depth, double scale) {
  require_positive(scale, "the scale of depth");
  return quantize(depth, scale);
}

Quantized to_16_bits(ImageView<const std::uint32_t> ids) { return quantize(ids, 1); }

}  // namespace tessera
