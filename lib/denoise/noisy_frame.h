#pragma once

#include <algorithm>

#include "core/buffer.h"
#include "core/planes.h"
#include "scene/snapshot.h"

namespace tessera {

// A window of a path-traced frame, row by row, in the form that denoisers read and overwrite.
class NoisyFrame {
 public:
  // A colour or a vector takes three planes in a row. The variance of a colour's brightness follows the colour.
  enum Plane {
    radiance = 0,       // The exposed radiance of scattered light.
    transmittance = 4,  // What glass adds to the background's share, and shadows on the ground take from it.
    unlit = 8,
    albedo = 12,
    normal = 16,
    distance = 19,  // The mean distance of the surfaces that the camera sees, or 0.
    samples,        // The pixel's number of samples. It is 0 outside the window.
    plane_count
  };

  // A pixel of the built-in filter's result depends on pixels this far away.
  static constexpr int filter_reach = 64;

  // Clears the planes.
  void reset(const Window& window) {
    window_ = window;
    const auto padded = [](int side) { return divide_up(side, block_size) * block_size + 2 * border; };
    row_stride_ = padded(window.size().width);
    // The odd cache line keeps the planes from sharing the sets of the cache.
    plane_stride_ = std::ptrdiff_t{row_stride_} * padded(window.size().height) + max_lanes;
    values_.grow(plane_stride_ * plane_count);
    std::fill_n(values_.data(), plane_stride_ * plane_count, 0.0f);
  }

  [[nodiscard]] Size size() const { return window_.size(); }

  // The offset 0 is the window's first pixel.
  [[nodiscard]] Planes planes() { return planes_in(values_); }
  [[nodiscard]] int offset_of(Point pixel) const {
    return (pixel.y - window_.top) * row_stride_ + pixel.x - window_.left;
  }

  // Makes cleared planes with the same layout in `memory`.
  [[nodiscard]] Planes more_planes(int count, Buffer<float>& memory) const {
    memory.grow(plane_stride_ * count);
    std::fill_n(memory.data(), plane_stride_ * count, 0.0f);
    return planes_in(memory);
  }

 private:
  // The planes have a border of this width around their blocks, into which the taps of one iteration may reach.
  static constexpr int border = 16;

  [[nodiscard]] Planes planes_in(Buffer<float>& memory) const {
    return {memory.data() + std::ptrdiff_t{border} * (row_stride_ + 1), plane_stride_, row_stride_};
  }

  Window window_{};
  int row_stride_ = 0;
  std::ptrdiff_t plane_stride_ = 0;
  Buffer<float> values_;
};

}  // namespace tessera
