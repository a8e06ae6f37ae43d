#pragma once

#include <tessera/texture.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>

#include "core/buffer.h"

namespace tessera {

// A texel has one or two words of four bytes. The first three bytes of a word may be sRGB; the fourth is linear.
struct TexelFormat {
  int words = 1;
  std::array<bool, 2> srgb{};

  friend bool operator==(const TexelFormat&, const TexelFormat&) = default;
};

// Mip levels, laid out for bilinear lookups.
//
// A level has a border of one texel, filled according to the sampler's wrap mode, and is cut into vertical strips. A
// strip is stored row by row, and each row repeats the first texel of the next strip. A 2 x 2 footprint therefore needs
// one address and two 16-byte loads, with no special case, and a small region of the texture lies in few pages.
class Mipmap {
 public:
  // Narrower strips improve locality, but duplicate more texels.
  static constexpr int strip_bits = 4, strip_width = 1 << strip_bits, strip_row = strip_width + 1;
  static constexpr int border_rows = 2;
  static constexpr int max_levels = 16, max_side = 1 << (max_levels - 1);

  // Writes the words of row `y` of the full-size level. It is called from several threads.
  using RowSource = std::function<void(int y, std::uint32_t* words)>;

  Mipmap() = default;
  // No side may be longer than `max_side`.
  Mipmap(Size size, TexelFormat format, const Sampler& sampler, const RowSource& source);

  // Returns the memory that such a mipmap takes.
  static std::size_t bytes_for(Size size, TexelFormat format, const Sampler& sampler);

  [[nodiscard]] const TexelFormat& format() const { return format_; }
  [[nodiscard]] int last_level() const { return last_level_; }
  [[nodiscard]] Size size() const { return size_; }
  [[nodiscard]] Size size(int level) const {
    return {std::max(size_.width >> level, 1), std::max(size_.height >> level, 1)};
  }
  // Returns the offset of each level, in words.
  [[nodiscard]] const std::array<int, max_levels>& starts() const { return starts_; }
  [[nodiscard]] const std::uint32_t* words() const { return words_.data(); }

 private:
  // Sets the number of levels and their offsets, and returns their size in words.
  int lay_out(Size size, TexelFormat format, const Sampler& sampler);

  template <int Words>
  void fill_rows(int level, int begin, int end, const Sampler& sampler, const RowSource& source);

  TexelFormat format_;
  Size size_{};
  int last_level_ = 0;
  std::array<int, max_levels> starts_{};
  Buffer<std::uint32_t> words_;
};

}  // namespace tessera
