#pragma once

#include <tessera/image.h>

#include <cstddef>
#include <span>
#include <vector>

#include "core/buffer.h"
#include "core/plain.h"

namespace tessera {

// One or more pictures of float quads. Each has a border of one texel, so that filtering has no special case.
class Pyramid {
 public:
  // The shader loads this as one quad.
  struct Level {
    float width, height;
    int first, row;  // in words
  };

  // The texels are left as they come.
  void resize(std::span<const Size> sizes) {
    levels_.clear();
    int words = 0;
    for (const auto [width, height] : sizes) {
      levels_.push_back({static_cast<float>(width), static_cast<float>(height), words, 4 * (width + 2)});
      words += levels_.back().row * (height + 2);
    }
    texels_.grow(words / 4);
  }

  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }
  [[nodiscard]] Size size(int level) const {
    return {static_cast<int>(levels_[level].width), static_cast<int>(levels_[level].height)};
  }
  [[nodiscard]] const Xyzw* texels() const { return texels_.data(); }

  // From (-1, -1) to the size.
  [[nodiscard]] Xyzw& texel(int level, int x, int y) { return texels_[index(level, x, y)]; }
  [[nodiscard]] const Xyzw& texel(int level, int x, int y) const { return texels_[index(level, x, y)]; }

 private:
  [[nodiscard]] std::size_t index(int level, int x, int y) const {
    return (levels_[level].first + (y + 1) * levels_[level].row) / 4 + x + 1;
  }

  std::vector<Level> levels_;
  Buffer<Xyzw> texels_;
};

}  // namespace tessera
