// Loops over the pixels of an image.
#pragma once

#include <tessera/image.h>

#include <algorithm>

namespace tessera {

// Returns the image that results from applying `convert` to each pixel.
template <class Pixel>
auto converted(ImageView<const Pixel> image, const auto& convert) {
  Image<decltype(convert(Pixel{}))> result(image.size());
  for (int y = 0; y < result.size().height; ++y)
    std::transform(image.row(y), image.row(y) + image.size().width, &result(0, y), convert);
  return result;
}

template <class Pixel>
void for_each_pixel(ImageView<const Pixel> image, const auto& visit) {
  for (int y = 0; y < image.size().height && !image.empty(); ++y)
    std::for_each_n(image.row(y), image.size().width, visit);
}

}  // namespace tessera
