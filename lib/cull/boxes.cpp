#include "cull/boxes.h"

#include <algorithm>
#include <cmath>

#include "scene/snapshot.h"

namespace tessera {

BoxBatch::BoxBatch(const Box& whole, const Matrix<4>& to_clip) {
  Xyz screen_extent;
  for (int axis = 0; axis < 3; ++axis)
    screen_extent[axis] = whole.half_size[axis] * std::hypot(to_clip[clip_x][axis], to_clip[clip_y][axis]);
  const auto longest = std::ranges::max_element(screen_extent) - screen_extent.begin();
  for (int i = 0; i < bvh_width; ++i) {
    Box part = whole;
    for (int axis = 0, rest = i; axis < 3; ++axis) {
      const int parts = axis == longest ? 4 : 2;
      part.half_size[axis] /= static_cast<float>(parts);
      part.center[axis] += part.half_size[axis] * static_cast<float>(2 * (rest % parts) + 1 - parts);
      rest /= parts;
    }
    set(i, part);
  }
}

}  // namespace tessera
