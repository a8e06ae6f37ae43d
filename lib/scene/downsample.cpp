#include "scene/downsample.h"

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "core/srgb.h"

namespace tessera {
namespace {

// Tables that convert bytes to fixed-point linear values and back. The steps are fine enough to distinguish the darkest
// sRGB bytes.
struct ByteCodec {
  static constexpr int steps = 255 * 64;

  explicit ByteCodec(bool srgb) {
    for (int i = 0; i < 256; ++i) {
      const float value = static_cast<float>(i) / 255;
      decode[i] = static_cast<std::uint16_t>(std::lround(steps * (srgb ? srgb_to_linear(value) : value)));
    }
    for (int i = 0; i <= steps; ++i) {
      // Ties round to even, so that successive levels do not grow brighter.
      const float value = srgb ? 255 * linear_to_srgb(static_cast<float>(i) / steps) : static_cast<float>(i) / 64;
      encode[i] = static_cast<std::uint8_t>(std::nearbyint(value));
    }
  }

  std::array<std::uint16_t, 256> decode{};
  std::array<std::uint8_t, steps + 1> encode{};
};

const ByteCodec& byte_codec(bool srgb) {
  static const std::array codecs{ByteCodec(false), ByteCodec(true)};
  return codecs[srgb ? 1 : 0];
}

const std::uint8_t* bytes_of(const std::uint32_t* words) { return reinterpret_cast<const std::uint8_t*>(words); }

// Averages each 2 x 2 block of texels, and treats all bytes as linear. Ties round to even.
template <std::ptrdiff_t Words>
void average_bytes(const std::uint32_t* upper, const std::uint32_t* lower, int count, std::uint32_t* means) {
  constexpr std::uint32_t even_bytes = 0x00ff00ff, ones = 0x00010001;
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    for (std::ptrdiff_t word = 0, left = 2 * x * Words; word < Words; ++word, ++left) {
      const auto mean = [&](int shift) {
        const std::uint32_t sums = (upper[left] >> shift & even_bytes) + (upper[left + Words] >> shift & even_bytes) +
                                   (lower[left] >> shift & even_bytes) + (lower[left + Words] >> shift & even_bytes);
        return ((sums + ones + (sums >> 2 & ones)) >> 2 & even_bytes) << shift;
      };
      means[x * Words + word] = mean(0) | mean(8);
    }
  }
}

// Replaces the first three bytes of one word of each mean by their mean as sRGB.
void average_srgb(const std::uint32_t* upper, const std::uint32_t* lower, int count, std::ptrdiff_t words,
                  std::uint32_t* means) {
  const ByteCodec& codec = byte_codec(true);
  for (std::ptrdiff_t at = 0; at < count * words; at += words) {
    const std::array texels{upper[2 * at], upper[2 * at + words], lower[2 * at], lower[2 * at + words]};
    std::uint32_t mean = means[at] & 0xff000000;
    for (int shift = 0; shift < 24; shift += 8) {
      unsigned sum = 2;
      for (const std::uint32_t texel : texels) sum += codec.decode[texel >> shift & 0xff];
      mean |= std::uint32_t{codec.encode[sum / 4]} << shift;
    }
    means[at] = mean;
  }
}

}  // namespace

BoxFilterTaps::BoxFilterTaps(int size, int index) : first(2 * index), count(size == 1 ? 1 : 2 + size % 2) {
  const int half = size / 2;
  const auto part = [&](int n) { return static_cast<float>(n) / static_cast<float>(size); };
  if (count == 2) weights = {0.5f, 0.5f};
  if (count == 3) weights = {part(half - index), part(half), part(index + 1)};
}

void downsample_row(const std::array<const std::uint32_t*, 3>& rows, const BoxFilterTaps& down, int width,
                    TexelFormat format, std::uint32_t* result) {
  const std::ptrdiff_t texel = std::ptrdiff_t{4} * format.words;
  if (width % 2 == 0 && down.count == 2) {
    (format.words == 1 ? average_bytes<1> : average_bytes<2>)(rows[0], rows[1], width / 2, result);
    for (int word = 0; word < format.words; ++word) {
      if (format.srgb[word]) average_srgb(rows[0] + word, rows[1] + word, width / 2, format.words, result + word);
    }
    return;
  }
  for (int byte = 0; byte < texel; ++byte) {
    const bool srgb = format.srgb[byte / 4] && byte % 4 != 3;
    const auto& [decode, encode] = byte_codec(srgb);
    const auto value = [&decode = decode, rows, texel, byte](int x, int y) {
      return decode[bytes_of(rows[y])[x * texel + byte]];
    };
    const auto weighted = [&](const BoxFilterTaps& across) {
      float sum = 0;
      for (int y = 0; y < down.count; ++y) {
        for (int x = 0; x < across.count; ++x)
          sum += down.weights[y] * across.weights[x] * static_cast<float>(value(across.first + x, y));
      }
      return static_cast<int>(std::lrint(sum));
    };
    auto* to = reinterpret_cast<std::uint8_t*>(result) + byte;
    for (int x = 0; x < std::max(width / 2, 1); ++x) to[x * texel] = encode[weighted({width, x})];
  }
}

}  // namespace tessera
