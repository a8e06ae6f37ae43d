#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "core/plain.h"
#include "scene/snapshot.h"

namespace tessera {

// Returns the maximum of dot(row, (p, 1)) over the points p of the box.
inline float max_over(const Box& box, const Xyzw& row) {
  float sum = row[3];
  for (int axis = 0; axis < 3; ++axis) sum += row[axis] * box.center[axis] + std::abs(row[axis]) * box.half_size[axis];
  return sum;
}

inline float min_over(const Box& box, const Xyzw& row) { return -max_over(box, {-row[0], -row[1], -row[2], -row[3]}); }

// The six frustum planes of the view's window, in the source space of `to_clip`. Each plane is positive inside.
struct Frustum {
  Frustum(const ViewConstants& view, const Matrix<4>& to_clip) {
    // A margin of one pixel on each side covers the rounding errors of the plane equations.
    const float margin = 1 + view.point_line_sizes.reach();
    const auto from_center = [](int pixel, int size) {
      return static_cast<float>(pixel) - 0.5f * static_cast<float>(size);
    };
    const float left = from_center(view.window.left, view.size.width) - margin,
                right = from_center(view.window.right, view.size.width) + margin;
    const float top = from_center(view.window.top, view.size.height) - margin,
                bottom = from_center(view.window.bottom, view.size.height) + margin;
    for (int i = 0; i < 4; ++i) {
      const float x = to_clip[clip_x][i], y = to_clip[clip_y][i], w = to_clip[clip_w][i],
                  depth = to_clip[clip_depth][i];
      const float one = i == 3 ? 1 : 0;
      planes[0][i] = x - left * w;
      planes[1][i] = right * w - x;
      planes[2][i] = y - top * w;
      planes[3][i] = bottom * w - y;
      planes[4][i] = depth - one * view.near_depth;
      planes[5][i] = (i == 3 ? view.far_depth : 0) - depth;
    }
  }

  [[nodiscard]] bool excludes(const Box& box) const {
    return std::ranges::any_of(planes, [&](const Xyzw& plane) { return max_over(box, plane) < 0; });
  }

  Matrix<6> planes{};
};

}  // namespace tessera
