// Decodes ETC1S images from BasisLZ, as the appendices of the KTX 2.0 specification define it.
#pragma once

#include <vector>

#include "io/ktx/block.h"
#include "io/ktx/container.h"

namespace tessera::ktx {

// One mip level, with its entropy coding undone: each block is a pair of indices into the file's two codebooks.
class Etc1sImage {
 public:
  Etc1sImage(const Container& file, int level, Size size);

  // The blocks are numbered in raster order.
  [[nodiscard]] Block block(std::size_t index) const;

  using Palette = std::array<Rgba8, 4>;
  struct Indices {
    std::uint16_t endpoint, selector;
  };

 private:
  std::vector<Palette> endpoints_;
  std::vector<std::uint32_t> selectors_;  // Each texel has two bits, which choose from the palette.
  std::vector<Indices> color_, alpha_;    // The second slice may be empty.
};

}  // namespace tessera::ktx
