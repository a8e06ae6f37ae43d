#pragma once

#include <tessera/texture.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "core/buffer.h"

namespace tessera {

// A texel has one or two words of four bytes. The first three bytes of a word may be sRGB; the fourth is linear.
struct TexelFormat {
  int words = 1;
  std::array<bool, 2> srgb{};

  friend bool operator==(const TexelFormat&, const TexelFormat&) = default;
};

// The shader loads this as one quad.
struct MipLevel {
  float width, height;
  int stride;  // words from a row to the next
  int first;   // the word at which texel (0, 0) starts
};

// Mip levels, each in rows, inside a border of one texel that holds what the sampler's wrapping would find there.
// A bilinear lookup is then one address and two 16-byte loads, with no special case at the edges.
class Mipmap {
 public:
  Mipmap() = default;
  Mipmap(Size size, TexelFormat format, const Sampler& sampler);

  // Fill the rows of level 0, then call `finish`, which makes the other levels and the borders.
  [[nodiscard]] std::uint32_t* row(int level, int y) {
    return words_.data() + levels_[level].first + std::ptrdiff_t{y} * levels_[level].stride;
  }
  void finish();

  [[nodiscard]] const TexelFormat& format() const { return format_; }
  [[nodiscard]] const std::vector<MipLevel>& levels() const { return levels_; }
  [[nodiscard]] const std::uint32_t* words() const { return words_.data(); }

 private:
  [[nodiscard]] Size size(int level) const;
  void shrink_rows(int level, int begin, int end);
  void add_border(int level);

  TexelFormat format_;
  Sampler sampler_;
  std::vector<MipLevel> levels_;
  Buffer<std::uint32_t> words_;
};

}  // namespace tessera
