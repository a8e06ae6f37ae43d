// Converts the pixels of finished colour images to and from linear light with premultiplied alpha, in which they can be
// averaged and composited.
#pragma once

#include <tessera/image.h>

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "core/srgb.h"

namespace tessera {

using LinearPixel = Eigen::Array4f;

inline LinearPixel to_linear(const RgbaFloat& pixel) { return LinearPixel(pixel.r, pixel.g, pixel.b, 1) * pixel.a; }

inline LinearPixel to_linear(Rgba8 pixel) {
  return to_linear(RgbaFloat{linear_of_byte(pixel.r), linear_of_byte(pixel.g), linear_of_byte(pixel.b),
                             static_cast<float>(pixel.a) * (1.0f / 255)});
}

inline std::uint8_t unorm8(float value) { return static_cast<std::uint8_t>(static_cast<int>(510 * value + 1) / 2); }

inline void assign(const LinearPixel& from, RgbaFloat& to) {
  const LinearPixel straight = from.w() > 0 ? LinearPixel(from / from.w()) : from;
  to = {straight.x(), straight.y(), straight.z(), from.w()};
}

inline void assign(const LinearPixel& from, Rgba8& to) {
  const LinearPixel straight = from.w() > 0 ? LinearPixel((from / from.w()).min(1)) : LinearPixel::Zero();
  to = {byte_of_linear(straight.x()), byte_of_linear(straight.y()), byte_of_linear(straight.z()), unorm8(from.w())};
}

}  // namespace tessera
