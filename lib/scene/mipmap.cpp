#include "scene/mipmap.h"

#include <algorithm>
#include <cmath>

#include "core/srgb.h"
#include "core/threads.h"

namespace tessera {
namespace {

// Bytes to linear values and back. Linear light is counted in steps fine enough to tell the darkest bytes apart.
struct ByteCode {
  static constexpr int steps = 255 * 64;

  explicit ByteCode(bool srgb) {
    for (int i = 0; i < 256; ++i) {
      const float value = static_cast<float>(i) / 255;
      decode[i] = static_cast<std::uint16_t>(std::lround(steps * (srgb ? srgb_to_linear(value) : value)));
    }
    for (int i = 0; i <= steps; ++i) {
      // Ties go to the even byte, so that levels do not grow brighter one after the other.
      const float value = srgb ? 255 * linear_to_srgb(static_cast<float>(i) / steps) : static_cast<float>(i) / 64;
      encode[i] = static_cast<std::uint8_t>(std::nearbyint(value));
    }
  }

  std::array<std::uint16_t, 256> decode{};
  std::array<std::uint8_t, steps + 1> encode{};
};

const ByteCode& byte_code(bool srgb) {
  static const std::array codes{ByteCode(false), ByteCode(true)};
  return codes[srgb ? 1 : 0];
}

// The texels of a row or column that lie under one texel of the next level, weighted by their overlap with it.
struct Footprint {
  Footprint(int size, int index) : first(2 * index), count(size == 1 ? 1 : 2 + size % 2) {
    const int half = size / 2;
    const auto part = [&](int n) { return static_cast<float>(n) / static_cast<float>(size); };
    if (count == 2) weights = {0.5f, 0.5f};
    if (count == 3) weights = {part(half - index), part(half), part(index + 1)};
  }

  int first, count;
  std::array<float, 3> weights{1};
};

// The mean of the values under a texel. `texels` points at one byte of the first of them.
int filtered(const std::uint8_t* texels, std::ptrdiff_t right, std::ptrdiff_t down, const Footprint& across,
             const Footprint& along, const ByteCode& code) {
  float sum = 0.5f;
  for (int y = 0; y < along.count; ++y) {
    for (int x = 0; x < across.count; ++x) {
      sum += along.weights[y] * across.weights[x] * static_cast<float>(code.decode[texels[y * down + x * right]]);
    }
  }
  return static_cast<int>(sum);
}

}  // namespace

Mipmap::Mipmap(Size size, TexelFormat format, const Sampler& sampler) : format_(format), sampler_(sampler) {
  int words = 0;
  for (;; size = {std::max(size.width / 2, 1), std::max(size.height / 2, 1)}) {
    const int stride = (size.width + 2) * format.words;
    levels_.push_back({static_cast<float>(size.width), static_cast<float>(size.height), stride, words + stride + format.words});
    words += stride * (size.height + 2);
    if (sampler.mip == MipFilter::none || size == Size{1, 1}) break;
  }
  constexpr int overhang = 2;  // of a 16-byte load of two one-word texels
  words_ = Buffer<std::uint32_t>(words + overhang);
  std::fill_n(&words_[words], overhang, 0u);
}

Size Mipmap::size(int level) const {
  return {static_cast<int>(levels_[level].width), static_cast<int>(levels_[level].height)};
}

void Mipmap::finish() {
  constexpr std::size_t rows_per_task = 64;
  add_border(0);
  for (int level = 1; level < std::ssize(levels_); ++level) {
    parallel_for(size(level).height, rows_per_task, [&](std::size_t begin, std::size_t end) {
      shrink_rows(level, static_cast<int>(begin), static_cast<int>(end));
    });
    add_border(level);
  }
}

void Mipmap::shrink_rows(int level, int begin, int end) {
  const Size above = size(level - 1);
  const int width = size(level).width;
  const bool even = above.width % 2 == 0 && above.height % 2 == 0;
  const std::ptrdiff_t right = std::ptrdiff_t{4} * format_.words, down = std::ptrdiff_t{4} * levels_[level - 1].stride;
  for (int y = begin; y < end; ++y) {
    for (int byte = 0; byte < right; ++byte) {
      const ByteCode& code = byte_code(format_.srgb[byte / 4] && byte % 4 != 3);
      const auto* from = reinterpret_cast<const std::uint8_t*>(row(level - 1, 2 * y)) + byte;
      auto* to = reinterpret_cast<std::uint8_t*>(row(level, y)) + byte;
      for (int x = 0; x < width; ++x, from += 2 * right, to += right) {
        const auto& value = code.decode;
        *to = code.encode[even ? (value[from[0]] + value[from[right]] + value[from[down]] + value[from[down + right]] + 2) / 4
                               : filtered(from, right, down, {above.width, x}, {above.height, y}, code)];
      }
    }
  }
}

// Beyond an edge, a repeating texture shows its far side. A mirrored or clamped one shows the edge again.
void Mipmap::add_border(int level) {
  const auto [width, height] = size(level);
  const std::ptrdiff_t words = format_.words;
  const int left = sampler_.wrap_u == Wrap::repeat ? width - 1 : 0;
  const int top = sampler_.wrap_v == Wrap::repeat ? height - 1 : 0;
  for (int y = 0; y < height; ++y) {
    std::uint32_t* texels = row(level, y);
    std::copy_n(texels + left * words, words, texels - words);
    std::copy_n(texels + (width - 1 - left) * words, words, texels + width * words);
  }
  std::copy_n(row(level, top) - words, levels_[level].stride, row(level, -1) - words);
  std::copy_n(row(level, height - 1 - top) - words, levels_[level].stride, row(level, height) - words);
}

}  // namespace tessera
