#pragma once

#include <cstddef>

namespace tessera {

// Images with one plane for each channel. A pixel is addressed by its offset, which is the same in every plane.
struct Planes {
  [[nodiscard]] float* operator[](int channel) const { return first + channel * plane_stride; }
  // Returns the planes from one channel on.
  [[nodiscard]] Planes from(int channel) const { return {(*this)[channel], plane_stride, row_stride}; }

  float* first;
  std::ptrdiff_t plane_stride;
  int row_stride;
};

}  // namespace tessera
