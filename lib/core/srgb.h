// The sRGB transfer function, on values from 0 to 1.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

namespace tessera {

inline float srgb_to_linear(float encoded) {
  return encoded <= 0.04045f ? encoded / 12.92f : std::pow((encoded + 0.055f) / 1.055f, 2.4f);
}

inline float linear_of_byte(std::uint8_t encoded) {
  static const auto table = [] {
    std::array<float, 256> values{};
    for (int i = 0; i < 256; ++i) values[i] = srgb_to_linear(static_cast<float>(i) / 255);
    return values;
  }();
  return table[encoded];
}

inline float linear_to_srgb(float linear) {
  return linear <= 0.0031308f ? linear * 12.92f : 1.055f * std::pow(linear, 1 / 2.4f) - 0.055f;
}

// Encodes a value from 0 to 1. The table's steps are fine enough to distinguish the darkest bytes.
inline std::uint8_t byte_of_linear(float linear) {
  constexpr int steps = 1 << 14;
  static const auto table = [] {
    std::array<std::uint8_t, steps + 1> bytes{};
    for (int i = 0; i <= steps; ++i)
      bytes[i] = static_cast<std::uint8_t>(std::lround(255 * linear_to_srgb(static_cast<float>(i) / steps)));
    return bytes;
  }();
  return table[static_cast<int>(linear * (2 * steps) + 1) / 2];
}

}  // namespace tessera
