#pragma once

#include <tessera/image.h>

#include <cstddef>
#include <span>
#include <vector>

#include "core/buffer.h"
#include "core/plain.h"

namespace tessera {

// An image pyramid of one or more levels, with four floats in each texel. Each level has a border of one texel, so that
// bilinear filtering has no special case at the edges.
class Pyramid {
 public:
  // The shader loads a level's description as one `Float4`.
  struct Level {
    float width, height;
    int first, row;  // The level's offset and row stride, in 32-bit words.
  };

  // Sets the sizes of the levels. The texels are not initialised.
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

  // Coordinates include the border: they run from (-1, -1) to (width, height).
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
