// `make_sheet`: puts images side by side.
#include <tessera/image_tools.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/check.h"

namespace tessera {

Image<Rgba8> make_sheet(std::span<const Image<Rgba8>> images, int columns) {
  require(!images.empty() && !images[0].empty(), "a sheet needs at least one image, with pixels");
  require(columns >= 0, "the number of a sheet's columns cannot be negative");
  const Size cell = images[0].size();
  const std::int64_t count = std::ssize(images), square = std::max(static_cast<int>(std::sqrt(count)), 1),
                     across = columns > 0 ? columns : (count + square - 1) / square,
                     down = (count + across - 1) / across;
  require(std::max(across * cell.width, down * cell.height) <= std::numeric_limits<int>::max(),
          "the sheet is too large");
  return translate_bad_alloc([&] {
    Image<Rgba8> sheet({static_cast<int>(across * cell.width), static_cast<int>(down * cell.height)}, images[0](0, 0));
    for (int i = 0; i < count; ++i) {
      require(images[i].size() == cell, "the images of a sheet must have one size, but image ", i, " has another");
      const auto left = static_cast<int>(i % across * cell.width), top = static_cast<int>(i / across * cell.height);
      for (int y = 0; y < cell.height; ++y) std::copy_n(&images[i](0, y), cell.width, &sheet(left, top + y));
    }
    return sheet;
  });
}

}  // namespace tessera
