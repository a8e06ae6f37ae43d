#pragma once

#include <tessera/camera.h>

#include "scene/distortion.h"
#include "scene/vertices.h"

namespace tessera {

// A rectangle of pixels, which includes both of its corners.
using PixelBox = Eigen::AlignedBox2i;

// Finds the pixels that a box can cover, for any lens. The result may be too large, but never too small.
class ScreenBounds {
 public:
  ScreenBounds(const Camera& camera, Size size);

  // The result is grown by `margin` pixels, and cut to the frame.
  [[nodiscard]] PixelBox of(const Box& box, const Transform& placement, double margin) const;

 private:
  using Corners = Eigen::Matrix<double, 3, 8, Eigen::DontAlign>;  // In OpenCV's camera space.
  using Extent = Eigen::AlignedBox2d;                             // In focal lengths from the principal point.

  [[nodiscard]] Extent through_matrix(const Corners& corners) const;
  [[nodiscard]] Extent through_lens(const Corners& corners) const;

  Projection projection_;
  Size size_;
  Transform extrinsics_;
  Intrinsics intrinsics_;
  LensModel<double> lens_;
};

}  // namespace tessera
